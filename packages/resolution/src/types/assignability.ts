import { UNKNOWN, type TypeId, type TypeRef } from '#model';

/** Whether the type `id` is, extends or implements the type `supertype`. */
export type SubtypeTest = (id: TypeId, supertype: TypeId) => boolean;

const TOP_TYPES = new Set([UNKNOWN.id, 'object', 'Object']);

/** Whether a bean or event of type `offered` can be given to a point that asks for `required`. */
export function isAssignable(offered: TypeRef, required: TypeRef, isSubtype: SubtypeTest): boolean {
  if (offered.id !== required.id) return false;
  if (!offered.args || !required.args) return true;
  return argumentsMatch(offered.args, required.args, isSubtype, new Map());
}

function argumentsMatch(
  offered: readonly TypeRef[],
  required: readonly TypeRef[],
  isSubtype: SubtypeTest,
  bound: Map<string, TypeRef>,
): boolean {
  return required.every((wanted, index) => {
    const given = offered[index];
    if (!given) return true;
    if (wanted.variable) return given.variable === true;
    if (wanted.id === UNKNOWN.id) return given.variable ?? withinConstraint(given, wanted, isSubtype);
    if (given.variable) {
      // `Codec<T, T>` is no `Codec<A, B>`: a parameter stands for one type throughout.
      const earlier = bound.get(given.id);
      if (earlier) return isAssignable(earlier, wanted, isSubtype);
      bound.set(given.id, wanted);
      return withinConstraint(wanted, given, isSubtype);
    }
    if (given.id !== wanted.id) return false;
    return !given.args || !wanted.args || argumentsMatch(given.args, wanted.args, isSubtype, bound);
  });
}

function withinConstraint(type: TypeRef, { constraint }: TypeRef, isSubtype: SubtypeTest): boolean {
  // A structural constraint, such as `{ id: string }`, is the compiler's to check.
  if (!constraint || constraint.invalid !== undefined || constraint.variable) return true;
  if (TOP_TYPES.has(constraint.id) || constraint.id === 'Record') return true;
  if (type.id === constraint.id) return isAssignable(type, constraint, isSubtype);
  return primitiveOf(type.id) === constraint.id || isSubtype(type.id, constraint.id);
}

function primitiveOf(literal: TypeId): string | undefined {
  if (literal.startsWith('"')) return 'string';
  if (literal === 'true' || literal === 'false') return 'boolean';
  return Number.isNaN(Number(literal)) ? undefined : 'number';
}

/** Whether a point that asks for this type accepts every bean or event. */
export function acceptsEverything(type: TypeRef): boolean {
  return TOP_TYPES.has(type.id);
}

/** In what a decorator or observer asks for, a type parameter stands for any argument within its constraint. */
export function withWildcards(type: TypeRef): TypeRef {
  if (type.variable) return type.constraint ? { ...UNKNOWN, constraint: type.constraint } : UNKNOWN;
  return type.args ? { id: type.id, args: type.args.map(withWildcards) } : type;
}
