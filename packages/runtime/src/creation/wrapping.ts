// The wrappers that extensions have put around a bean's steps. The first to be added is the innermost.
import { isThenable } from '#contexts';
import type { StepWrapper } from '#loading';

export type Wrappers = readonly StepWrapper[] | undefined;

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
  step: Exclude<keyof StepWrapper, 'produce'>,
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
