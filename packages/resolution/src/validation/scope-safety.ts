import { Annotations, simpleName, type Bean, type TypeId } from '#model';
import { describeDependency } from '../definition/dependency.js';
import type { Deployment } from '../deployment.js';
import { components } from '../graph/components.js';
import { creationDependencies, creationEdges, isApplicationWide, withElements } from '../graph/edges.js';
import type { Vocabulary } from '../vocabulary.js';

const A = Annotations;
const BY_LIFESPAN = [A.RequestScoped, A.ConversationScoped, A.SessionScoped];

/** Why a value is only good for as long as some context lasts. */
interface ContextTie {
  readonly to: Bean;
  /** The dependent beans through which it is tied, outermost first. */
  readonly through: readonly Bean[];
  /** An object that a producer made with a proxy at hand may hold the proxy, which is safe, or a copy of its state. */
  readonly certain: boolean;
}

function outlives(holder: Bean, scope: TypeId): boolean {
  if (holder.scope === scope || holder.scope === A.RequestScoped) return false;
  if (isApplicationWide(holder)) return true;
  // How a custom scope compares with the built-in ones is not known, except that it is not wider than all.
  return BY_LIFESPAN.includes(scope) && BY_LIFESPAN.indexOf(holder.scope) > BY_LIFESPAN.indexOf(scope);
}

function isNarrow(bean: Bean): boolean {
  return bean.scope !== A.Dependent && !isApplicationWide(bean);
}

/** A long-lived bean must not keep, without a proxy, what belongs to a shorter-lived context. */
export function validateScopeSafety({ workspace }: Deployment, beans: readonly Bean[]): void {
  const { annotations, findings } = workspace;
  const mayTie = (bean: Bean): boolean =>
    bean.kind === 'producer' || (isNarrow(bean) && !annotations.isNormalScope(bean.scope));
  if (!beans.some(mayTie)) return;

  const ties = new Map<Bean, readonly ContextTie[]>();
  const tiesOf = (bean: Bean): readonly ContextTie[] =>
    isNarrow(bean) ? [{ to: bean, through: [], certain: true }] : (ties.get(bean) ?? []);
  const below = (bean: Bean): Bean[] => creationEdges(bean, annotations).map(({ to }) => to);
  const dependents = beans.filter(({ scope }) => scope === A.Dependent);
  for (const bean of components(dependents, (from) =>
    below(from).filter(({ scope }) => scope === A.Dependent),
  ).flat()) {
    const found = [...below(bean).flatMap(tiesOf), ...readByProducer(workspace, bean)];
    const distinct = new Map(found.map((tie) => [`${tie.to.scope} ${tie.certain}`, tie]));
    if (found.length > 0)
      ties.set(
        bean,
        [...distinct.values()].map((tie) => ({ ...tie, through: [bean, ...tie.through.slice(0, 4)] })),
      );
  }

  for (const bean of beans.filter(({ scope }) => scope !== A.Dependent)) {
    for (const { to, dependency } of creationEdges(bean, annotations)) {
      const captured = tiesOf(to).filter((each) => outlives(bean, each.to.scope));
      const tie = captured.find(({ certain }) => certain) ?? captured[0];
      if (!tie) continue;
      const scope = `@${simpleName(tie.to.scope)}`;
      const path = [
        dependency ? describeDependency(dependency) : bean.label,
        ...tie.through.map(({ label }) => label),
        tie.to.label,
      ];
      const message =
        `${bean.label} is @${simpleName(bean.scope)}, and ${tie.certain ? 'would' : 'may'} keep a value of the first ${scope} context for all later ones.\n` +
        `Captured through: ${path.join(' -> ')}\n` +
        `Inject a Provider<T> and call get() at each use, or make ${bean.label} ${scope}.`;
      if (tie.certain) findings.problem('scope-capture', message, dependency ?? bean);
      else findings.warning('scope-capture', message, dependency ?? bean);
    }
  }
}

/** A producer reads its parameters when it runs, so a proxy among them does not make its product safe. */
function readByProducer({ types }: Vocabulary, bean: Bean): ContextTie[] {
  if (bean.kind !== 'producer') return [];
  const certain = bean.types.some((type) => types.isPrimitive(type));
  return withElements(creationDependencies(bean)).flatMap(({ source, resolved }) =>
    source === 'bean' && resolved && isNarrow(resolved) ? { to: resolved, through: [], certain } : [],
  );
}
