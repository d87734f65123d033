// `close()` waits for async observers and background tasks. One of those may itself be waiting for `close()`.
import { CallStack } from '#api';

/** Marks work that `close()` waits for, by standing in the async stack of all that the work awaits. */
export async function runAwaitedByClose<R>(work: () => R | Promise<R>): Promise<R> {
  return await work();
}

/** Whether the caller is such work. A stack tells without AsyncLocalStorage, which many apps never enable. */
export function isAwaitedByClose(): boolean {
  const { frames } = new CallStack(isAwaitedByClose, 200);
  return frames.some(({ functionName }) => functionName === runAwaitedByClose.name);
}
