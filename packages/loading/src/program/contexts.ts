import { SinterError, type Context } from '#api';
import { Annotations, groupBy, simpleName, type TypeId } from '#model';
import type { Program } from './program.js';

/** The container keeps the instances of these scopes itself, and would never ask another context. */
export function whyNoContext(scope: TypeId): string | undefined {
  return [Annotations.ApplicationScoped, Annotations.Singleton, Annotations.Dependent].includes(scope)
    ? `A context for @${simpleName(scope)} would never be asked: the container keeps those beans itself.\nDeclare a scope of your own with scope(), and give the context to that.`
    : undefined;
}

/** The context of each scope that the program gives any to. */
export function readContexts(
  { translator, workspace }: Program,
  contexts: readonly Context[],
): Map<TypeId, Context> {
  const byScope = groupBy(contexts, ({ scope }) => translator.referenceTo(scope, 'scope').id);
  for (const refusal of [...byScope.keys()].flatMap((scope) => whyNoContext(scope) ?? []))
    workspace.findings.problem('invalid-configuration', refusal);
  return new Map([...byScope].map(([scope, all]) => [scope, all.length === 1 ? all[0]! : oneOf(scope, all)]));
}

/** A scope may have several contexts, as long as they take turns. */
function oneOf(id: TypeId, contexts: readonly Context[]): Context {
  return {
    scope: contexts[0]!.scope,
    current() {
      const [store, rival] = new Set(contexts.flatMap((context) => context.current() ?? []));
      if (!rival) return store;
      throw new SinterError(
        'ambiguous-context',
        `Two contexts of @${simpleName(id)} are active at once.\nHave current() of all but one of the contexts return undefined.`,
      );
    },
  };
}
