import {
  Annotations,
  findAnnotation,
  simpleName,
  type AnnotatedMember,
  type AnnotatedType,
  type TypeId,
} from '#model';
import type { Ancestor } from '../types/type-hierarchy.js';
import type { Workspace } from '../vocabulary.js';

const A = Annotations;

export interface InheritedMember {
  readonly ancestor: Ancestor;
  readonly member: AnnotatedMember;
}

export function has(
  member: Pick<AnnotatedMember, 'annotations'> | AnnotatedType,
  annotation: TypeId,
): boolean {
  return findAnnotation(member.annotations, annotation) !== undefined;
}

export function isObserver(member: AnnotatedMember): boolean {
  return has(member, A.Observes) || has(member, A.ObservesAsync);
}

/** On an observer, producer or disposer, `@Inject(Key)` only supplies the parameters' types. */
export function isInjected(member: AnnotatedMember): boolean {
  return has(member, A.Inject) && !isObserver(member) && !has(member, A.Produces) && !has(member, A.Disposes);
}

/** The annotated members that a class declares or inherits, from the top down. Statics are not inherited. */
export function membersOf(lineage: readonly Ancestor[]): InheritedMember[] {
  const found: InheritedMember[] = [];
  lineage.forEach((ancestor, level) => {
    if (!ancestor.type.members) return;
    const below = lineage.slice(level + 1);
    for (const member of ancestor.type.members) {
      const hidden = member.static ? below.length > 0 : below.some(({ type }) => overrides(type, member));
      if (!hidden) found.push({ ancestor, member });
    }
  });
  return found;
}

function overrides(subclass: AnnotatedType, member: AnnotatedMember): boolean {
  if (member.name.startsWith('#')) return false;
  if (member.kind === 'method') return subclass.shape?.methods?.includes(member.name) ?? false;
  return (
    subclass.members?.some((own) => own.name === member.name && !own.static && has(own, A.Inject)) ?? false
  );
}

const ROLES = [
  A.Produces,
  A.Disposes,
  A.Observes,
  A.ObservesAsync,
  A.PostConstruct,
  A.PreDestroy,
  A.AroundInvoke,
  A.AroundConstruct,
];
/** One method may serve as several of these. */
const CALLBACKS = new Set([A.PostConstruct, A.PreDestroy, A.AroundInvoke, A.AroundConstruct]);

/** Reports annotations that would otherwise do nothing where they stand. */
export function checkMember(
  { findings, annotations }: Workspace,
  { ancestor, member }: InheritedMember,
): void {
  const report = (fault: string): void =>
    findings.problem('misplaced-annotation', `${ancestor.type.name}.${member.name} ${fault}`, {
      ...member,
      file: ancestor.type.file,
    });
  const roles = ROLES.filter((role) => has(member, role));
  const [role] = roles;
  const name = role && `@${simpleName(role)}`;
  const binding = annotations.ofKind(member.annotations, 'interceptorBinding')[0];
  const isFunction = member.kind === 'method' || ancestor.type.shape?.methods?.includes(member.name) === true;

  const mayBeFunction =
    isFunction ||
    (!isInjected(member) && !role && ancestor.type.shape?.computedFields?.includes(member.name) === true);

  const onParameter = member.parameters
    ?.flatMap((each) => each.annotations ?? [])
    .find(({ id }) => ROLES.includes(id));

  if (onParameter) {
    report(
      `has @${simpleName(onParameter.id)} on a parameter.\nPut it on the method, whose first parameter is then the subject.`,
    );
  } else if (roles.length > 1 && !roles.every((each) => CALLBACKS.has(each))) {
    report(`has both ${name} and @${simpleName(roles[1]!)}.\nMake a member for each.`);
  } else if (role && role !== A.Produces && member.kind !== 'method') {
    report(`has ${name}, but is not a method.\nMake it one.`);
  } else if (role && CALLBACKS.has(role) && member.static) {
    report(`has ${name}, but is static.\nMake it an instance method.`);
  } else if (member.kind === 'getter' && isInjected(member)) {
    report('has @Inject, but is a getter.\nInject a field or a setter.');
  } else if (binding && (member.static || member.name.startsWith('#') || !mayBeFunction)) {
    const what = member.static ? 'static' : isFunction ? 'a #private method' : 'not a method';
    report(
      `has @${simpleName(binding.id)}, but is ${what} and cannot be intercepted.\nMove the binding to an ordinary method.`,
    );
  } else if (!role && !has(member, A.Inject)) {
    const stray =
      annotations.ofKind(member.annotations, 'qualifier')[0] ??
      findAnnotation(member.annotations, A.Delegate);
    if (stray && member.kind === 'field' && !isFunction) {
      report(
        `has @${simpleName(stray.id)}, but is neither injected nor produced.\nAdd @Inject or @Produces.`,
      );
    }
  }
}
