// Learns how promises end without touching them. A handler would silence an unhandled rejection, and to
// return a derived promise would break code that shares or compares the one that it made.
import { inspect } from 'node:util';
import { promiseHooks } from 'node:v8';

type Listener = (rejected: boolean) => void;

/** `inspect` is Node's only way to read a promise's state. */
function stateOf(promise: Promise<unknown>): string {
  try {
    const text = inspect(promise, { depth: 0, customInspect: false, colors: false, maxStringLength: 0 });
    return /^[^{]*\{\s*<(pending|rejected)>/.exec(text)?.[1] ?? 'fulfilled';
  } catch {
    // Only a value can fail to be inspected, so it has settled, and it is the stack of an error that is read.
    return 'rejected';
  }
}

export class Settlements {
  readonly #listeners = new WeakMap<Promise<unknown>, Listener[]>();
  #stopHook: Function | undefined;

  watch(promise: Promise<unknown>, listener: Listener): void {
    const listeners = this.#listeners.get(promise);
    if (listeners) return void listeners.push(listener);
    this.#listeners.set(promise, [listener]);
    // The hook runs just before the state changes, and also when a promise begins to follow another.
    this.#stopHook ??= promiseHooks.onSettled((settled) => {
      if (this.#listeners.has(settled)) queueMicrotask(() => this.#check(settled));
    });
    this.#check(promise);
  }

  stop(): void {
    this.#stopHook?.();
  }

  #check(promise: Promise<unknown>): void {
    const listeners = this.#listeners.get(promise);
    const state = listeners ? stateOf(promise) : 'pending';
    if (state === 'pending') return;
    this.#listeners.delete(promise);
    for (const listener of listeners!) listener(state === 'rejected');
  }
}
