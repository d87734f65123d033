import type { Observer } from '#model';
import type { EventHost } from '../hosts.js';
import { callWithSubject, callWithSubjectAsync } from '../creation/container-call.js';
import type { LiveBean } from '../beans/live-bean.js';
import type { SentEvent } from '../creation/recipe.js';
import { callWith } from '#loading';
import type { SyntheticObserver } from '#api';

export class LiveObserver {
  readonly observer: Observer;
  readonly live: LiveBean;
  readonly #host: EventHost;
  /** The observer injects nothing, so an instance that exists is all that a call needs. */
  readonly direct: boolean;
  readonly #synthetic: SyntheticObserver<unknown> | undefined;

  constructor(host: EventHost, observer: Observer) {
    this.observer = observer;
    this.live = host.live(observer.bean);
    this.#host = host;
    this.#synthetic = this.live.host.supplied.syntheticObservers.get(observer);
    this.direct =
      !this.#synthetic &&
      observer.call.parameters.length === 0 &&
      !observer.call.static &&
      !this.live.overridden;
  }

  notify(payload: unknown, event: SentEvent): void {
    const instance = this.direct ? this.live.peek() : undefined;
    this.follow(
      instance === undefined
        ? this.#call(callWithSubject, payload, event)
        : callWith(instance as object, this.observer.call, payload),
    );
  }

  /** A method may return a promise without being declared async. Its failure has no caller left. */
  follow(result: unknown): void {
    if (result instanceof Promise) this.#host.track(result);
  }

  async notifyAsync(payload: unknown, event: SentEvent): Promise<void> {
    await this.#call(callWithSubjectAsync, payload, event);
  }

  #call(invoke: typeof callWithSubject, payload: unknown, event: SentEvent): unknown {
    if (this.#synthetic) return this.#synthetic.notify(payload);
    return (
      this.#isListening() && invoke(this.live.host, this.observer.bean, this.observer.call, payload, event)
    );
  }

  #isListening(): boolean {
    const { call, ifExists } = this.observer;
    if (this.live.overridden) return false;
    return call.static || (ifExists ? this.live.exists() : this.live.isAvailable());
  }
}
