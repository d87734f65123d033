// An import that waits for its first use. Compiled code holds it as a function, which it calls at each use.
import type { Binding, Exports } from './loaded-module.js';

export interface Deferred extends Binding {
  /** Runs `listener` once the import has been evaluated, which may be now. */
  whenLoaded(listener: () => void): void;
}

/** Hears of the deferred imports of a built app. */
export interface DeferralObserver {
  created?(deferred: Deferred): void;
  /** It is called on the stack of the first use, before the package is evaluated. */
  used?(place: string, specifier: string): void;
}

/** If `load` throws, the next use calls it again, as the next `require` would run a module again. */
export function deferredValue(load: () => unknown): Deferred {
  let value: unknown;
  let listeners: (() => void)[] | undefined = [];
  function evaluate(): unknown {
    value = load();
    const waiting = listeners ?? [];
    listeners = undefined;
    for (const listener of waiting) listener();
    return value;
  }
  const read = (): unknown => (listeners ? evaluate() : value);
  read.whenLoaded = (listener: () => void): void => {
    if (listeners) listeners.push(listener);
    else listener();
  };
  return read;
}

/** An object from which a pattern takes each member of a deferred value, as a deferred value of its own. */
export function deferredMembers(whole: Deferred): object {
  const memberOf = (key: PropertyKey): Deferred => {
    const member = deferredValue(() => (whole() as Exports)[key]);
    // A pattern takes all its members at once, and so misses later changes to the exports.
    whole.whenLoaded(member);
    return member;
  };
  return new Proxy({}, { get: (_, key) => memberOf(key) });
}
