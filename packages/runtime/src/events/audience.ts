import { HOT } from '#contexts';
import type { SentEvent } from '../creation/recipe.js';
import { generateDispatch, type Dispatch } from './generated-dispatch.js';
import type { LiveObserver } from './live-observer.js';

/** The observers of one event, in the order in which they run. */
export class Audience {
  readonly sync: readonly LiveObserver[];
  readonly async: readonly LiveObserver[];
  #generated: Dispatch | undefined;
  #events = 0;

  constructor(observers: readonly LiveObserver[]) {
    this.sync = observers.filter(({ observer }) => !observer.async);
    this.async = observers.filter(({ observer }) => observer.async);
  }

  dispatch(payload: unknown, event: SentEvent): void {
    if (this.#generated !== undefined) return this.#generated(payload, event);
    if (++this.#events === HOT) this.#generated = generateDispatch(this.sync);
    for (const observer of this.sync) observer.notify(payload, event);
  }

  /** `deliver` is the sender's, which has the contexts that async observers run in. */
  dispatchAsync<R>(_payload: unknown, deliver: (observers: readonly LiveObserver[]) => R): R {
    return deliver(this.async);
  }
}
