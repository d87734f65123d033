// Whether a type is within a type parameter's bound.
import { UNKNOWN, type TypeBindings, type TypeRef } from '#model';
import type { TypeHierarchy } from './type-hierarchy.js';

const NONE: TypeBindings = new Map();

/**
 * `bindings` are what the other type parameters stand for. A bound that is one name holds by name, as all matching does.
 * As a `part` of a larger bound it also holds for a type that has all its members.
 */
export function isWithin(
  types: TypeHierarchy,
  type: TypeRef,
  bound: TypeRef,
  bindings = NONE,
  part = false,
): boolean {
  if (bound.invalid !== undefined || type.variable || type.id === UNKNOWN.id) return true;
  if (bound.variable) {
    const given = bindings.get(bound.id) ?? bound.constraint;
    return !given || isWithin(types, type, given, bindings.has(bound.id) ? NONE : bindings, true);
  }
  const { id, args = [] } = bound;
  switch (id) {
    case UNKNOWN.id:
    case 'Object':
      return true;
    case 'object':
    case 'Record':
      return !types.isPrimitive(type);
    case '&':
      return args.every((each) => isWithin(types, type, each, bindings, true));
    case '|':
      // An alias may be a union itself, and `boolean` is one.
      return (
        args.some((each) => isWithin(types, type, each, bindings, true)) ||
        (types.get(type.id)?.kind === 'alias' && types.membersOf(type.id) === undefined) ||
        (type.id === 'boolean' && ['true', 'false'].every((value) => args.some((each) => each.id === value)))
      );
    case '{}':
      return args.every((name) => types.hasMember(type.id, name.id) !== false);
    case 'keyof': {
      const holder = args[0]!.variable ? bindings.get(args[0]!.id) : args[0];
      return (
        !holder ||
        !type.id.startsWith('"') ||
        types.hasMember(holder.id, JSON.parse(type.id) as string) !== false
      );
    }
    case '[]':
      return true;
  }
  if (isValueOf(types, type, id)) return true;
  const named = types.closure(type).filter((each) => each.id === id);
  if (named.length > 0) return named.some((each) => argumentsAgree(types, each, bound, bindings));
  const members = part ? types.membersOf(id) : undefined;
  return (
    members !== undefined &&
    members.length > 0 &&
    members.every((name) => types.hasMember(type.id, name) === true)
  );
}

/** A literal is a value of its primitive type, and an enum's member one of its enum. */
function isValueOf(types: TypeHierarchy, type: TypeRef, bound: string): boolean {
  const { id } = type;
  if (id.startsWith('"')) return bound === 'string';
  if (id === 'true' || id === 'false') return bound === 'boolean';
  if (/^-?\d/.test(id)) return bound === (id.endsWith('n') ? 'bigint' : 'number');
  if (bound === 'Function') return types.isCallable(id);
  // Which primitives an enum or an alias holds is not recorded.
  if (bound === 'string' || bound === 'number') return id.includes('#') && types.isPrimitive(type);
  return types.enumOf(id) === bound;
}

/** Variance is not known, so an argument may be narrower or wider than that of the bound, but not unrelated to it. */
function argumentsAgree(
  types: TypeHierarchy,
  type: TypeRef,
  bound: TypeRef,
  bindings: TypeBindings,
): boolean {
  return (bound.args ?? []).every((written, index) => {
    const given = type.args?.[index];
    const wanted = written.variable ? bindings.get(written.id) : written;
    if (!given || !wanted || given.invalid !== undefined || wanted.defaulted) return true;
    const inner = written.variable ? NONE : bindings;
    if (given.id === wanted.id) return argumentsAgree(types, given, wanted, inner);
    const raw = ({ id, variable }: TypeRef): TypeRef => ({ id, variable });
    return (
      wanted.invalid !== undefined ||
      isWithin(types, raw(given), raw(wanted), NONE, true) ||
      isWithin(types, raw(wanted), raw(given), NONE, true)
    );
  });
}
