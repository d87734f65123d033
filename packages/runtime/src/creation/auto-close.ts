import { inTurn, type FailureSink, type Step } from '#contexts';
import { problem, type Bean } from '#model';
import type { CreationHost } from '../hosts.js';

function closerOf(instance: unknown): Function | undefined {
  const disposable = instance as Partial<AsyncDisposable & Disposable>;
  return [disposable[Symbol.asyncDispose], disposable[Symbol.dispose]].find(
    (each) => typeof each === 'function',
  );
}

/** Only the instance shows whether `@AutoClose` has anything to call. */
export function checkCloseable({ loader }: CreationHost, bean: Bean, instance: unknown): void {
  if (instance === undefined || instance === null || closerOf(instance)) return;
  const message = `${bean.label} has @AutoClose, but neither Symbol.asyncDispose nor Symbol.dispose, so nothing closes it.\nClose it in a ${bean.kind === 'class' ? '@PreDestroy' : '@Disposes'} method.`;
  loader.onWarning(problem('misplaced-annotation', message, bean));
}

/** The instance is closed after its callbacks, also if they fail. */
export function closeAfter(callbacks: Step, instance: unknown, onFailure: FailureSink): unknown {
  return inTurn([callbacks, (): unknown => closerOf(instance)?.call(instance)], onFailure);
}
