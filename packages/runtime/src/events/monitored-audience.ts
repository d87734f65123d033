import type { Observer } from '#model';
import type { EventDescription } from '#resolution';
import type { Engine } from '../engine.js';
import type { Monitor } from '../monitor.js';
import { Audience } from './audience.js';
import { LiveObserver } from './live-observer.js';

/** Takes the place of an audience in a container that has a monitor. It never generates code. */
export class MonitoredAudience extends Audience {
  readonly #monitor: Monitor;
  readonly #event: EventDescription;

  constructor(engine: Engine, event: EventDescription, observers: readonly Observer[]) {
    super(observers.map((observer) => new MonitoredObserver(engine, event, observer)));
    this.#monitor = engine.plan.monitor!;
    this.#event = event;
  }

  override dispatch(payload: unknown): void {
    this.#monitor.firing(this.#event, payload, false, () => {
      for (const observer of this.sync) observer.notify(payload);
    });
  }

  override dispatchAsync<R>(payload: unknown, deliver: (observers: readonly LiveObserver[]) => R): R {
    return this.#monitor.firing(this.#event, payload, true, () => deliver(this.async));
  }
}

class MonitoredObserver extends LiveObserver {
  readonly #watch: <R>(payload: unknown, notify: () => R) => R;

  constructor(engine: Engine, event: EventDescription, observer: Observer) {
    super(engine, observer);
    this.#watch = (payload, notify) => engine.plan.monitor!.notifying(event, payload, observer, notify);
  }

  override notify(payload: unknown): void {
    this.#watch(payload, () => super.notify(payload));
  }

  override notifyAsync(payload: unknown): Promise<void> {
    return this.#watch(payload, () => super.notifyAsync(payload));
  }
}
