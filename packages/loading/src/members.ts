// Reaching a member by the name that the model has for it.
import { applicationsOf, SinterError, type MemberAccess } from '#api';
import { simpleName, type Call } from '#model';

type Members = Record<string, unknown>;
type Member = Pick<Call, 'owner' | 'name'>;

function isPrivate({ name }: Member): boolean {
  return name.charCodeAt(0) === 0x23;
}

/** Only the decorator that stood on a `#private` member can reach it. */
function accessTo(target: object, { owner, name }: Member): MemberAccess {
  const candidates: MemberAccess[] = [];
  for (
    let type: unknown = typeof target === 'function' ? target : target.constructor;
    typeof type === 'function';
    type = Object.getPrototypeOf(type)
  ) {
    const access = applicationsOf(type).find((each) => each.member === name && each.access)?.access;
    if (access && type.name === simpleName(owner)) return access;
    if (access) candidates.push(access);
  }
  if (candidates.length === 1) return candidates[0]!;
  throw new SinterError(
    'private-member',
    `${simpleName(owner)}.${name} cannot be reached.\nUse standard decorators, give it a name that its superclasses do not use, or make it an ordinary member.`,
  );
}

export function readMember(target: object, member: Member): unknown {
  return isPrivate(member)
    ? accessTo(target, member).get!.call(target, target)
    : (target as Members)[member.name];
}

export function writeMember(target: object, member: Member, value: unknown): void {
  if (!isPrivate(member)) (target as Members)[member.name] = value;
  else {
    // Deno follows an earlier draft of decorators, in which the object is `this` and not the first argument.
    const set: Function = Reflect.get(accessTo(target, member), 'set')!;
    Reflect.apply(set, target, set.length === 1 ? [value] : [target, value]);
  }
}

export function callMember(target: object, member: Member, args: unknown[]): unknown {
  if (!isPrivate(member)) return (target as Record<string, Function>)[member.name]!(...args);
  return Reflect.apply(readMember(target, member) as Function, target, args);
}

/** A call with one argument, as observers and interceptors get, without an array for it. */
export function callWith(target: object, member: Member, argument: unknown): unknown {
  if (isPrivate(member)) return callMember(target, member, [argument]);
  return (target as Record<string, (argument: unknown) => unknown>)[member.name]!(argument);
}
