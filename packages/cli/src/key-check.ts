import { formatType, problem, type KeyUse, type Problem, type TypeRef } from '#model';
import { hasType, type Vocabulary } from '#resolution';
import type { Inspection } from './inspection.js';

/** These are warnings: the line may never run, and the program may pass in a bean of that name. */
export function checkKeys({ modules, deployment: { workspace } }: Inspection): Problem[] {
  const declared = new Set(modules.flatMap(({ declaredKeys }) => declaredKeys ?? []));
  return modules.flatMap(({ file, keyUses = [] }) =>
    keyUses.flatMap((use) => {
      const fault = declared.has(use.key) ? undefined : faultOf(workspace, use);
      return fault === undefined ? [] : problem('invalid-key', fault, { ...use, file });
    }),
  );
}

function faultOf(vocabulary: Vocabulary, { method, key, typeArgument }: KeyUse): string | undefined {
  const { names, types } = vocabulary;
  const named = names.resolve(key);
  const call = `${method}(${JSON.stringify(key)})`;
  if (named.invalid !== undefined) {
    // To select a name that may be absent is a way to ask whether it is there.
    const mayBeAbsent = method === 'select' && named.namesakes === 0 && !named.misspelled;
    return mayBeAbsent ? undefined : `${call} will fail.\n${named.invalid}`;
  }
  // Only what is declared has known supertypes. An alias of a shape may fit anything.
  const isNominal = (type: TypeRef): boolean =>
    type.invalid === undefined &&
    (types.isPrimitive(type) || /^(?:class|interface)$/.test(types.get(type.id)?.kind ?? ''));
  if (!typeArgument || !isNominal(typeArgument) || !isNominal(named)) return undefined;
  const isA = (type: TypeRef, other: TypeRef): boolean =>
    hasType(vocabulary, { types: types.closure(type) }, other);
  if (isA(named, typeArgument) || isA(typeArgument, named)) return undefined;
  const written = formatType(typeArgument);
  return `${call} gives a ${formatType(named)}, but its type argument is ${written}.\nName one type in both, as in ${method}<${written}>('${written}').`;
}
