import type { Observer } from '#model';
import type { Engine } from '../engine.js';
import { callWithSubject, callWithSubjectAsync } from '../injection/container-call.js';
import type { LiveBean } from '../injection/live-bean.js';
import { callMember } from '../injection/members.js';

export class LiveObserver {
  readonly observer: Observer;
  readonly live: LiveBean;
  readonly #engine: Engine;
  /** It injects nothing, so an instance that exists is all that a call needs. */
  readonly #direct: boolean;

  constructor(engine: Engine, observer: Observer) {
    this.observer = observer;
    this.live = engine.live(observer.bean);
    this.#engine = this.live.engine;
    this.#direct = observer.call.parameters.length === 0 && !observer.call.static;
  }

  notify(payload: unknown): void {
    const { bean, call } = this.observer;
    const instance = this.#direct ? this.live.peek() : undefined;
    const result =
      instance === undefined
        ? this.#isListening() && callWithSubject(this.#engine, bean, call, payload)
        : callMember(instance as object, call, [payload]);
    // A method may return a promise without being declared async. Its failure has no caller left.
    if (result instanceof Promise) this.#engine.trackTask(result);
  }

  async notifyAsync(payload: unknown): Promise<void> {
    if (this.#isListening())
      await callWithSubjectAsync(this.#engine, this.observer.bean, this.observer.call, payload);
  }

  #isListening(): boolean {
    const { call, ifExists } = this.observer;
    return call.static || (ifExists ? this.live.exists() : this.live.isAvailable());
  }
}
