import { Types, type Bean, type Observer, type TypeId } from '#model';
import { acceptsEverything, ObserverResolver, wrapped, type EventDescription } from '#resolution';
import type { Engine } from '../engine.js';
import { LiveObserver } from './live-observer.js';
import { Audience } from './audience.js';
import { MonitoredAudience } from './monitored-audience.js';

/** The events that the bean can send, as its injection points declare them. */
export function eventsSentBy(bean: Bean): EventDescription[] {
  return bean.dependencies
    .filter(({ source, type }) => source === 'built-in' && type.id === Types.Event)
    .map(wrapped);
}

/** A container's observers. A child's events reach its parent's observers too. */
export class EventBus {
  readonly #engine: Engine;
  /** By the resolver's answers, so that one goes when the LRU drops it. */
  readonly #audiences = new WeakMap<readonly Observer[], Audience>();
  #resolver: ObserverResolver | undefined;

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  get resolver(): ObserverResolver {
    const { vocabulary, settings } = this.#engine.plan;
    return (this.#resolver ??= new ObserverResolver(
      vocabulary,
      this.#all(),
      settings['resolution.cacheSize'],
    ));
  }

  audience(event: EventDescription): Audience {
    const resolved = this.resolver.resolve(event);
    let audience = this.#audiences.get(resolved);
    if (!audience) {
      const engine = this.#engine;
      audience = engine.plan.monitor
        ? new MonitoredAudience(engine, event, resolved)
        : new Audience(resolved.map((each) => new LiveObserver(engine, each)));
      // Events that no one observes may share one answer, and a monitor has to tell them apart.
      if (resolved.length > 0 || !engine.plan.monitor) this.#audiences.set(resolved, audience);
    }
    return audience;
  }

  /** For the events of the container's own life, which are no concern of its parent. */
  ownObservers(event: EventDescription): LiveObserver[] {
    if (!this.mayObserve(event.type.id)) return [];
    return this.audience(event).sync.filter(({ live }) => live.engine === this.#engine);
  }

  /** A quick test for an event type without supertypes. */
  mayObserve(id: TypeId): boolean {
    return this.#engine.plan.observers.some(({ type }) => type.id === id || acceptsEverything(type));
  }

  #all(): readonly Observer[] {
    const { parent, plan } = this.#engine;
    return parent ? [...parent.events.#all(), ...plan.observers] : plan.observers;
  }
}
