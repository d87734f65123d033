import { Types, type Bean, type Observer, type TypeId } from '#model';
import { acceptsEverything, ObserverResolver, wrapped, type EventDescription } from '#resolution';
import type { Engine } from '../engine.js';
import { LiveObserver } from './live-observer.js';
import { HOT } from '#contexts';
import { generateDispatch, type Dispatch } from './generated-dispatch.js';

/** The events that the bean can send, as its injection points declare them. */
export function eventsSentBy(bean: Bean): EventDescription[] {
  return bean.dependencies
    .filter(({ source, type }) => source === 'built-in' && type.id === Types.Event)
    .map(wrapped);
}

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

  dispatch(payload: unknown): void {
    if (this.#generated !== undefined) return this.#generated(payload);
    if (++this.#events === HOT) this.#generated = generateDispatch(this.sync);
    for (const observer of this.sync) observer.notify(payload);
  }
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
    if (!audience)
      this.#audiences.set(
        resolved,
        (audience = new Audience(resolved.map((each) => new LiveObserver(this.#engine, each)))),
      );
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
