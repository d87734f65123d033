import { AsyncLocalStorage } from 'node:async_hooks';
import { typeIdParts, type Observer } from '#model';
import type { EventDescription } from '#resolution';
import type { FiredEvent } from '../data.js';
import { formatRequirement } from '../model.js';
import type { Recording } from '../options.js';
import { now, type CallTrees } from './call-trees.js';
import { Ring } from './ring.js';
import { formatValue } from './values.js';

/** The recent events, each with the observers that it reached. */
export class EventLog {
  readonly events: Ring<FiredEvent>;
  readonly #recording: Recording;
  readonly #trees: CallTrees;
  readonly #firing = new AsyncLocalStorage<{ event: EventDescription; entry: FiredEvent }>();
  /** The container notifies the observers of its own events one by one. Their payload ties them together. */
  readonly #own = new WeakMap<object, FiredEvent>();
  #ids = 0;

  constructor(recording: Recording, trees: CallTrees) {
    this.#recording = recording;
    this.#trees = trees;
    this.events = new Ring(recording.events);
  }

  firing<R>(event: EventDescription, payload: unknown, async: boolean, fire: () => R): R {
    if (this.#excludes(event)) return fire();
    const entry = this.#add(event, payload, async);
    return this.#firing.run({ event, entry }, () =>
      this.#trees.nest(this.#trees.begin('event', entry.label), fire),
    );
  }

  notifying<R>(
    event: EventDescription,
    payload: unknown,
    { bean, call }: Observer,
    id: number | undefined,
    notify: () => R,
  ): R {
    if (this.#excludes(event)) return notify();
    const firing = this.#firing.getStore();
    const entry = firing?.event === event ? firing.entry : this.#ownEntry(event, payload as object);
    const notification = this.#trees.begin('event', `${bean.label}.${call.name}`, id);
    entry.observers.push(notification);
    return this.#trees.time(notification, notify);
  }

  stop(): void {
    this.#firing.disable();
  }

  #ownEntry(event: EventDescription, payload: object): FiredEvent {
    if (!this.#own.has(payload)) this.#own.set(payload, this.#add(event, payload, false));
    return this.#own.get(payload)!;
  }

  #add(event: EventDescription, payload: unknown, async: boolean): FiredEvent {
    const entry = {
      id: ++this.#ids,
      label: formatRequirement(event),
      async,
      start: now(),
      payload: this.#recording.values ? formatValue(payload) : undefined,
      observers: [],
    };
    this.events.add(entry);
    return entry;
  }

  #excludes({ type }: EventDescription): boolean {
    const { name, file = '' } = typeIdParts(type.id);
    return this.#recording.excludesEvents(name, `${file}#${name}`);
  }
}
