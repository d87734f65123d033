import { type Observer, type TypeId } from '#model';
import { acceptsEverything, ObserverResolver, type EventDescription } from '#resolution';
import type { EventHost } from '../hosts.js';
import { LiveObserver } from './live-observer.js';
import { Audience } from './audience.js';
import { MonitoredAudience } from './monitored-audience.js';

/** A container's observers. A child's events reach its parent's observers too. */
export class EventBus {
  readonly #host: EventHost;
  /** Keyed by the resolver's answers, so that an audience is dropped when the LRU cache drops its answer. */
  readonly #audiences = new WeakMap<readonly Observer[], Audience>();
  readonly #own: readonly Observer[];
  readonly #cacheSize: number;
  readonly #parent: EventBus | undefined;
  #resolver: ObserverResolver | undefined;

  constructor(
    host: EventHost,
    observers: readonly Observer[],
    cacheSize: number,
    parent: EventBus | undefined,
  ) {
    this.#host = host;
    this.#own = observers;
    this.#cacheSize = cacheSize;
    this.#parent = parent;
  }

  get resolver(): ObserverResolver {
    return (this.#resolver ??= new ObserverResolver(this.#host.vocabulary, this.#all(), this.#cacheSize));
  }

  audience(event: EventDescription): Audience {
    const resolved = this.resolver.resolve(event);
    let audience = this.#audiences.get(resolved);
    if (!audience) {
      const host = this.#host;
      audience = host.monitor
        ? new MonitoredAudience(host, event, resolved)
        : new Audience(resolved.map((each) => new LiveObserver(host, each)));
      // Events that no one observes may share one answer, and a monitor has to tell them apart.
      if (resolved.length > 0 || !host.monitor) this.#audiences.set(resolved, audience);
    }
    return audience;
  }

  /** For the events of the container's own life, which are no concern of its parent. */
  ownObservers(event: EventDescription): LiveObserver[] {
    if (!this.mayObserve(event.type.id)) return [];
    return this.audience(event).sync.filter(({ live }) => Object.is(live.host, this.#host));
  }

  /** A quick test for an event type without supertypes. */
  mayObserve(id: TypeId): boolean {
    return this.#own.some(({ type }) => type.id === id || acceptsEverything(type));
  }

  #all(): readonly Observer[] {
    return this.#parent ? [...this.#parent.#all(), ...this.#own] : this.#own;
  }
}
