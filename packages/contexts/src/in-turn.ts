/** Work that is done when it returns, unless it returns a promise. */
export type Step = () => unknown;

export interface FailureSink {
  (error: unknown): void;
  /**
   * A sink has this only at shutdown. The function waits for `work` up to a time limit, and then reports `what` as a
   * failure.
   */
  readonly limit?: (work: PromiseLike<unknown>, what: string) => Promise<void>;
}

/**
 * Returns a promise that waits for `work` no longer than the sink's time limit. Without a limit, it returns `work`
 * itself.
 */
export function withinTimeLimit(
  onFailure: FailureSink,
  work: Promise<void> | undefined,
  what: string,
): Promise<void> | undefined {
  return work && onFailure.limit ? onFailure.limit(work, what) : work;
}

/**
 * Runs `work`. If the result is a lazy thenable, such as a query, this function starts it in the caller's async
 * context.
 */
export function runAndStartThenable<R>(work: () => R): R {
  const result = work();
  return isThenable(result) && result.then !== Promise.prototype.then
    ? (new Promise((resolve, reject) => void result.then(resolve, reject)) as R)
    : result;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function';
}

/**
 * Runs the steps one after another, and stays synchronous until one of them is not.
 * With `onFailure`, a step that fails does not stop the rest.
 */
export function inTurn(steps: Iterable<Step>, onFailure?: FailureSink): Promise<void> | undefined {
  const remaining = steps[Symbol.iterator]();
  const runUntilAsync = (): PromiseLike<unknown> | undefined => {
    for (let next = remaining.next(); !next.done; next = remaining.next()) {
      try {
        const result = next.value();
        if (isThenable(result)) return onFailure ? result.then(undefined, onFailure) : result;
      } catch (error) {
        if (!onFailure) throw error;
        onFailure(error);
      }
    }
    return undefined;
  };
  const finish = async (first: PromiseLike<unknown>): Promise<void> => {
    for (let waiting: PromiseLike<unknown> | undefined = first; waiting; waiting = runUntilAsync())
      await waiting;
  };
  const first = runUntilAsync();
  return first && finish(first);
}

/** Runs `work`, and `after` once it has returned, thrown or settled. */
export function thenAlways<R>(work: () => R, after: () => unknown): R {
  let result: R;
  try {
    result = work();
  } catch (error) {
    after();
    throw error;
  }
  if (isThenable(result)) return Promise.resolve(result).finally(after) as R;
  after();
  return result;
}
