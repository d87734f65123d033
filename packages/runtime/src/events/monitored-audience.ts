import type { Observer } from '#model';
import type { EventDescription } from '#resolution';
import type { SentEvent } from '../creation/recipe.js';
import type { EventHost } from '../hosts.js';
import type { Monitor } from '../monitor.js';
import { Audience } from './audience.js';
import { LiveObserver } from './live-observer.js';

/** Takes the place of an audience in a container that has a monitor. It never generates code. */
export class MonitoredAudience extends Audience {
  readonly #monitor: Monitor;
  readonly #event: EventDescription;

  constructor(host: EventHost, event: EventDescription, observers: readonly Observer[]) {
    super(observers.map((observer) => new MonitoredObserver(host, event, observer)));
    this.#monitor = host.monitor!;
    this.#event = event;
  }

  override dispatch(payload: unknown, event: SentEvent): void {
    this.#monitor.firing(this.#event, payload, false, () => {
      for (const observer of this.sync) observer.notify(payload, event);
    });
  }

  override dispatchAsync<R>(payload: unknown, deliver: (observers: readonly LiveObserver[]) => R): R {
    return this.#monitor.firing(this.#event, payload, true, () => deliver(this.async));
  }
}

class MonitoredObserver extends LiveObserver {
  readonly #watch: <R>(payload: unknown, notify: () => R) => R;

  constructor(host: EventHost, event: EventDescription, observer: Observer) {
    super(host, observer);
    this.#watch = (payload, notify) => host.monitor!.notifying(event, payload, observer, notify);
  }

  override notify(payload: unknown, event: SentEvent): void {
    this.#watch(payload, () => super.notify(payload, event));
  }

  override notifyAsync(payload: unknown, event: SentEvent): Promise<void> {
    return this.#watch(payload, () => super.notifyAsync(payload, event));
  }
}
