import { Annotations, findAnnotation, LifecycleEvents, Types, type ClassBean, type Observer } from '#model';
import { withWildcards } from '../types/assignability.js';
import type { Workspace } from '../vocabulary.js';
import { readPriority } from './attributes.js';
import { defineCall, readSubject, requireReadable } from './dependency.js';
import { isObserver, type InheritedMember } from './members.js';

export const DEFAULT_OBSERVER_PRIORITY = 2500;

const LIFECYCLE_EVENTS: ReadonlySet<string> = new Set(Object.values(LifecycleEvents));

/** The bean's observers. What they inject is added to its dependencies. */
export function defineObservers(
  workspace: Workspace,
  bean: ClassBean,
  members: readonly InheritedMember[],
): Observer[] {
  const observers = members.flatMap((found) =>
    isObserver(found.member) && (found.member.static || bean.role !== 'static')
      ? (defineObserver(workspace, bean, found) ?? [])
      : [],
  );
  if (observers.length > 0)
    bean.dependencies = [...bean.dependencies, ...observers.flatMap(({ call }) => call.parameters)];
  return observers;
}

function defineObserver(
  workspace: Workspace,
  bean: ClassBean,
  { ancestor, member }: InheritedMember,
): Observer | undefined {
  const call = defineCall(workspace, ancestor, member, 1);
  const subject = readSubject(workspace, ancestor, member, call);
  if (!subject) return undefined;
  const asyncAnnotation = findAnnotation(member.annotations, Annotations.ObservesAsync);
  const annotation = asyncAnnotation ?? findAnnotation(member.annotations, Annotations.Observes)!;
  requireReadable(workspace, annotation, call);
  const observer: Observer = {
    bean,
    call,
    type: withWildcards(subject.type),
    qualifiers: subject.qualifiers,
    qualifierKeys: subject.qualifiers.map((qualifier) => workspace.annotations.keyOf(qualifier)),
    priority: readPriority(workspace, member.annotations, call) ?? DEFAULT_OBSERVER_PRIORITY,
    async: asyncAnnotation !== undefined,
    ifExists: annotation.members?.ifExists === true,
  };
  checkObserver(workspace, observer);
  return observer;
}

/** Whether the container itself fires the event, and awaits each observer of it. */
function isAwaited({ type }: Observer): boolean {
  return type.id === Types.Startup || type.id === Types.Shutdown || LIFECYCLE_EVENTS.has(type.id);
}

export function isLifecycleObserver({ type }: Observer): boolean {
  return LIFECYCLE_EVENTS.has(type.id);
}

function checkObserver({ findings }: Workspace, observer: Observer): void {
  const { bean, call } = observer;
  const label = `${bean.label}.${call.name}`;
  if (isLifecycleObserver(observer) && bean.role !== 'extension') {
    findings.problem(
      'invalid-extension',
      `${label} observes an event of the boot, but ${bean.label} is no extension.\nMark the class @Extension, in place of its scope.`,
      call,
    );
  }
  if (call.async && !observer.async && !isAwaited(observer)) {
    findings.problem(
      'async-observer',
      `${label} is async, but fire() would not wait for it.\nUse @ObservesAsync, and send the event with fireAsync().`,
      call,
    );
  }
  if (observer.async && isAwaited(observer)) {
    findings.problem(
      'async-observer',
      `${label} would never be called: the container does not send this event with fireAsync().\n` +
        'Use @Observes. The method may stay async.',
      call,
    );
  }
  if (observer.ifExists && bean.scope === Annotations.Dependent && !call.static) {
    findings.problem(
      'conditional-observer',
      `${label} has ifExists, but ${bean.label} is @Dependent, so no instance ever exists to receive the event.\n` +
        'Give the class another scope, or remove ifExists.',
      call,
    );
  }
}
