import { SinterError, type SyntheticBean } from '#api';
import { Annotations, isAsyncFunction, type TypeRef } from '#model';
import type { SyntheticDescription } from '#resolution';
import type { Program } from './program.js';

/** The types of a synthetic bean. A name that no scanned type has becomes a type, which others can then ask for. */
export function declareTypes(
  { workspace, translator }: Program,
  bean: SyntheticBean<unknown>,
): TypeRef[] | undefined {
  if (!Array.isArray(bean?.types) || bean.types.length === 0 || typeof bean.create !== 'function') {
    workspace.findings.problem(
      'invalid-synthetic-bean',
      "A synthetic bean lacks its types or its create function.\nWrite { types: ['Clock'], create: () => clock }.",
    );
    return undefined;
  }
  const types = bean.types.map((key) => translator.typeOf(key, true));
  const broken = types.find(({ invalid }) => invalid !== undefined);
  if (broken)
    workspace.findings.problem(
      'invalid-synthetic-bean',
      `A synthetic bean cannot have the type ${broken.id}.\n${broken.invalid}`,
    );
  return broken ? undefined : types;
}

export function describeSynthetic(
  { workspace, translator }: Program,
  bean: SyntheticBean<unknown>,
  types: readonly TypeRef[],
): SyntheticDescription | undefined {
  try {
    return {
      types,
      qualifiers: translator.qualifiersOf(bean.qualifiers ?? []),
      scope: bean.scope ? translator.referenceTo(bean.scope, 'scope').id : Annotations.Dependent,
      name: bean.name,
      alternative: bean.alternative,
      priority: bean.priority,
      dependencies: (bean.dependencies ?? []).map((selector) => translator.requirementOf(selector)),
      async: isAsyncFunction(Reflect.get(bean, 'create')),
    };
  } catch (error) {
    if (!(error instanceof SinterError)) throw error;
    workspace.findings.problem(
      'invalid-synthetic-bean',
      `The synthetic bean of the type ${bean.types.map((key) => (typeof key === 'string' ? key : key.name)).join(', ')} is not valid.\n${error.message}`,
    );
    return undefined;
  }
}
