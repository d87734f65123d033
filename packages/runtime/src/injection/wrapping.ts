// The wrappers that extensions have put around a bean's steps. The first to be added is the innermost.
import type { InjectionTargetWrapper, ProducerWrapper } from '#api';
import { isThenable } from '#contexts';
import { isAsyncFunction } from '#discovery';

export type Wrapper = InjectionTargetWrapper<unknown> & ProducerWrapper<unknown>;
export type Wrappers = readonly Wrapper[] | undefined;

export function produceThrough(wrappers: Wrappers, produce: () => unknown): unknown {
  if (!wrappers) return produce();
  return wrappers.reduce<() => unknown>(
    (next, wrapper) => (wrapper.produce ? () => wrapper.produce!(next) : next),
    produce,
  )();
}

/** Returns what to wait for: the wrappers' promise, or the step's own if they have dropped it. */
export function runThrough(
  wrappers: Wrappers,
  step: Exclude<keyof Wrapper, 'produce'>,
  instance: unknown,
  run: () => unknown,
): unknown {
  if (!wrappers) return run();
  let running: unknown;
  const innermost = (): Promise<void> | undefined =>
    isThenable((running = run())) ? (running as Promise<void>) : undefined;
  const outermost = wrappers.reduce<() => void | Promise<void>>(
    (next, wrapper) => (wrapper[step] ? () => wrapper[step]!(instance, next) : next),
    innermost,
  );
  const result = outermost();
  return isThenable(result) ? result : running;
}

/** Whether a wrapper makes the bean's creation async, by having an `async` function for one of its steps. */
export function isAsyncWrapper(wrapper: Wrapper): boolean {
  return ['inject', 'postConstruct'].some((step) => isAsyncFunction(Reflect.get(wrapper, step)));
}
