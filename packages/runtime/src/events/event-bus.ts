import { Types, type Bean, type Observer, type TypeId } from '#model';
import { acceptsEverything, ObserverResolver, wrapped, type EventDescription } from '#resolution';
import type { Engine } from '../engine.js';
import { LiveObserver } from './live-observer.js';

/** The events that the bean can send, as its injection points declare them. */
export function eventsSentBy(bean: Bean): EventDescription[] {
  return bean.dependencies
    .filter(({ source, type }) => source === 'built-in' && type.id === Types.Event)
    .map(wrapped);
}

/** A container's observers. A child's events reach its parent's observers too. */
export class EventBus {
  readonly #engine: Engine;
  readonly #live = new Map<Observer, LiveObserver>();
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

  observers(event: EventDescription): LiveObserver[] {
    return this.resolver.resolve(event).map((observer) => {
      let live = this.#live.get(observer);
      if (!live) this.#live.set(observer, (live = new LiveObserver(this.#engine, observer)));
      return live;
    });
  }

  /** For the events of the container's own life, which are no concern of its parent. */
  ownObservers(event: EventDescription): LiveObserver[] {
    if (!this.mayObserve(event.type.id)) return [];
    return this.observers(event).filter(
      ({ live, observer }) => live.engine === this.#engine && !observer.async,
    );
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
