import {
  Annotations,
  annotationsWhere,
  findAnnotation,
  simpleName,
  type AnnotatedMember,
  type AnnotatedType,
  type AnnotationRef,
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
  const isAsked = has(member, A.Inject) || (member.kind === 'field' && has(member, A.All));
  return isAsked && !isObserver(member) && !has(member, A.Produces) && !has(member, A.Disposes);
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
    subclass.members?.some(
      (own) => own.name === member.name && !own.static && (has(own, A.Inject) || has(own, A.All)),
    ) ?? false
  );
}

const ROLES = annotationsWhere(({ memberRole }) => memberRole);
/** One method may serve as several of these. */
const CALLBACKS = new Set(annotationsWhere(({ memberRole }) => memberRole === 'callback'));
/** These annotations describe a bean, so a member that has one must be a producer. */
const FOR_BEANS = new Set(annotationsWhere(({ needsProducer }) => needsProducer));

function isBareInject({ id, types }: AnnotationRef): boolean {
  return id === A.Inject && !types?.length;
}

/** Reports annotations that would otherwise do nothing where they stand. */
export function checkMember(
  { findings, annotations }: Workspace,
  { ancestor, member }: InheritedMember,
): void {
  const report = (fault: string, severity: 'problem' | 'warning' = 'problem'): void =>
    findings[severity]('misplaced-annotation', `${ancestor.type.name}.${member.name} ${fault}`, {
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

  const ofBeans =
    role !== A.Produces &&
    member.annotations.find(
      ({ id }) =>
        FOR_BEANS.has(id) || annotations.get(id)?.kind === 'scope' || (id === A.IfEnv && !isObserver(member)),
    );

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
  } else if (role && !CALLBACKS.has(role) && member.annotations.some(isBareInject)) {
    // Only a field that nothing else fills would be produced empty.
    report(
      `has both @Inject and ${name}, and is not injected.\nRemove @Inject, or make a member for each.`,
      member.unassigned ? 'problem' : 'warning',
    );
  } else if (ofBeans) {
    report(
      `has @${simpleName(ofBeans.id)}, but is no producer.\nAdd @Produces, or move the annotation to the class.`,
      ofBeans.id === A.IfEnv ? 'problem' : 'warning',
    );
  } else if (!role && !isInjected(member)) {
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
