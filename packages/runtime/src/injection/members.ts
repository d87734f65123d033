// Reaching a member by the name that the model has for it.
import { applicationsOf, SinterError, type MemberAccess } from '#api';
import { callOn, type Members } from '#contexts';
import { simpleName, type Call } from '#model';

type Member = Pick<Call, 'owner' | 'name'>;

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
  return member.name.startsWith('#')
    ? accessTo(target, member).get!(target)
    : (target as Members)[member.name];
}

export function writeMember(target: object, member: Member, value: unknown): void {
  if (member.name.startsWith('#')) accessTo(target, member).set!(target, value);
  else (target as Members)[member.name] = value;
}

export function callMember(target: object, member: Member, args: unknown[]): unknown {
  if (!member.name.startsWith('#')) return callOn(target as Members, member.name, args);
  return Reflect.apply(readMember(target, member) as Function, target, args);
}
