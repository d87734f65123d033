// An extension with `buildTime` is not there when a stored plan runs, so it must leave nothing but plain data behind.
import { SinterError } from '#api';
import { isBuildTimeExtension, LifecycleEvents, simpleName, type Bean, type Observer } from '#model';
import { isLifecycleObserver, type Definitions, type Findings } from '#resolution';

const NEED_A_CONTAINER: readonly string[] = [
  LifecycleEvents.AfterDeploymentValidation,
  LifecycleEvents.BeforeShutdown,
];

function isBuildTime(bean: Bean): boolean {
  return bean.kind === 'class' && isBuildTimeExtension(bean.type);
}

/** For a method of an event that takes a function or an object to use at run time. */
export function refuseAtBuildTime({ bean }: Observer, method: string, alternative: string): void {
  if (!isBuildTime(bean)) return;
  throw new SinterError(
    'invalid-extension',
    `A build-time extension cannot call ${method}(), since a stored plan holds no functions.\n${alternative}, or remove buildTime.`,
  );
}

/** Reports what the build-time extensions would have to do at run time, and takes them out of the beans. */
export function dismissBuildTimeExtensions(definitions: Definitions, findings: Findings): void {
  const dismissed = new Set(definitions.beans.filter(isBuildTime));
  if (dismissed.size === 0) return;
  const advice = 'Move it to a bean or to another extension, or remove buildTime.';
  for (const observer of definitions.observers) {
    const { bean, call, type } = observer;
    if (!dismissed.has(bean) || (isLifecycleObserver(observer) && !NEED_A_CONTAINER.includes(type.id)))
      continue;
    findings.problem(
      'invalid-extension',
      `${bean.label}.${call.name} observes ${simpleName(type.id)}, but a build-time extension is gone by then.\n${advice}`,
      call,
    );
  }
  for (const bean of definitions.beans) {
    if (bean.kind !== 'producer' || !dismissed.has(bean.declaringBean)) continue;
    findings.problem(
      'invalid-extension',
      `${bean.label} is a producer, but a build-time extension is no bean.\n${advice}`,
      bean,
    );
  }
  definitions.beans = definitions.beans.filter((bean) => !dismissed.has(bean));
  definitions.observers = definitions.observers.filter(({ bean }) => !dismissed.has(bean));
  for (const bean of dismissed) definitions.disabled.push({ bean, reason: 'it is a build-time extension' });
}
