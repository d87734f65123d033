import { SinterError } from '#api';
import { isThenable, type FailureSink } from './in-turn.js';

const DONE = Promise.resolve();

/** Lets a destruction run to its end, and then rejects with what failed in it. */
export function collectingFailures(destroy: (onFailure: FailureSink) => unknown): Promise<void> {
  return failuresOf(destroy) ?? DONE;
}

/**
 * Does what `collectingFailures` does, but returns undefined if the destruction has succeeded synchronously, as most
 * do.
 */
export function failuresOf(destroy: (onFailure: FailureSink) => unknown): Promise<void> | undefined {
  const failures: unknown[] = [];
  let destruction: unknown;
  try {
    destruction = destroy((error) => failures.push(error));
  } catch (error) {
    return Promise.reject(error as Error);
  }
  if (!isThenable(destruction) && failures.length === 0) return undefined;
  return Promise.resolve(destruction).then(() => throwAny(failures));
}

function throwAny(failures: readonly unknown[]): void {
  if (failures.length === 0) return;
  const messages = failures.map((error) => `  ${error instanceof Error ? error.message : String(error)}`);
  throw new SinterError(
    'destruction-failed',
    `${failures.length === 1 ? 'A cleanup step' : `${failures.length} cleanup steps`} failed. All the others have run.\n${messages.join('\n')}`,
    { cause: failures.length === 1 ? failures[0] : new AggregateError(failures) },
  );
}
