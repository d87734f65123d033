import { UNKNOWN, type TypeRef } from '#model';
import { isWithin } from './bounds.js';
import type { TypeHierarchy } from './type-hierarchy.js';

const TOP_TYPES = new Set([UNKNOWN.id, 'object', 'Object']);

/**
 * Whether a bean or event of type `offered` can be given to a point that asks for `required`.
 * With `ignoreDefaults`, an argument of a library's type that either side has left out matches any other.
 */
export function isAssignable(
  offered: TypeRef,
  required: TypeRef,
  types: TypeHierarchy,
  ignoreDefaults = false,
): boolean {
  if (offered.id !== required.id) return false;
  if (!required.args || !(offered.args ?? offered.uninferred)) return true;
  const bindings = new Map<string, TypeRef>();
  const wildcards = new Map<string, TypeRef>();
  /** Checked last, since a bound may name a parameter that is bound later. */
  const bounds: [type: TypeRef, bound: TypeRef, others: Map<string, TypeRef>][] = [];

  function argumentsMatch({ args, uninferred }: TypeRef, wantedType: TypeRef): boolean {
    return (wantedType.args ?? []).every((wanted, index) => {
      const given = args?.[index];
      if (!given) return !uninferred || wanted.id === UNKNOWN.id || wanted.defaulted === true;
      if (ignoreDefaults && (given.defaulted ?? wanted.defaulted) && wantedType.id.includes(':/'))
        return true;
      if (wanted.variable) return given.variable === true;
      if (wanted.id === UNKNOWN.id) {
        if (wanted.parameter !== undefined) wildcards.set(wanted.parameter, given);
        if (wanted.constraint) bounds.push([given, wanted.constraint, wildcards]);
        return true;
      }
      if (!given.variable) return given.id === wanted.id && argumentsMatch(given, wanted);
      // `Codec<T, T>` is no `Codec<A, B>`: a parameter stands for one type throughout.
      const earlier = bindings.get(given.id);
      if (earlier) return isAssignable(earlier, wanted, types);
      bindings.set(given.id, wanted);
      if (given.constraint) bounds.push([wanted, given.constraint, bindings]);
      return true;
    });
  }

  return (
    argumentsMatch(offered, required) &&
    bounds.every(([type, bound, others]) => isWithin(types, type, bound, others))
  );
}

/** Whether a point that asks for this type accepts beans or events of any type, as far as its bound allows. */
export function acceptsEverything(type: TypeRef): boolean {
  return TOP_TYPES.has(type.id);
}

/** For a type that accepts everything: whether something with all the `offered` types is within its bound. */
export function meetsBound(
  offered: readonly TypeRef[],
  { constraint, parameter }: TypeRef,
  types: TypeHierarchy,
): boolean {
  if (!constraint) return true;
  return offered.some(
    (type) =>
      !acceptsEverything(type) && isWithin(types, type, constraint, new Map([[parameter ?? '', type]])),
  );
}

/** In what a decorator or observer asks for, a type parameter stands for any argument within its constraint. */
export function withWildcards(type: TypeRef): TypeRef {
  if (type.variable) return { ...UNKNOWN, parameter: type.id, constraint: type.constraint };
  return type.args ? { ...type, args: type.args.map(withWildcards) } : type;
}
