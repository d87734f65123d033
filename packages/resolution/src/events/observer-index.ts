import {
  appendTo,
  type EventQuery,
  type ObserverFilter,
  type PreloadResult,
  type PreloadTask,
  type TypeId,
} from '#model';
import { acceptsEverything, isAssignable, type SubtypeTest } from '../types/assignability.js';

/** Finds the observers of an event. It needs plain data only, so a worker thread can build one. */
export class ObserverIndex {
  readonly #observers: readonly ObserverFilter[];
  readonly #isSubtype: SubtypeTest;
  readonly #byType = new Map<TypeId, number[]>();
  readonly #ofEverything: number[] = [];

  constructor(observers: readonly ObserverFilter[], isSubtype: SubtypeTest) {
    this.#observers = observers;
    this.#isSubtype = isSubtype;
    observers.forEach(({ type }, index) => {
      if (acceptsEverything(type)) this.#ofEverything.push(index);
      else appendTo(this.#byType, type.id, index);
    });
  }

  /** The ascending indexes of the event's observers. */
  match(event: EventQuery): number[] {
    const found = new Set(this.#ofEverything);
    for (const type of event.types) {
      for (const index of this.#byType.get(type.id) ?? []) {
        if (isAssignable(type, this.#observers[index]!.type, this.#isSubtype)) found.add(index);
      }
    }
    return [...found]
      .filter((index) =>
        this.#observers[index]!.qualifierKeys.every((key) => event.qualifierKeys.includes(key)),
      )
      .sort((a, b) => a - b);
  }
}

export function matchObservers({ observers, events, supertypes }: PreloadTask): PreloadResult {
  const index = new ObserverIndex(
    observers,
    (id, supertype) => supertypes.get(id)?.includes(supertype) ?? false,
  );
  return events.map((event) => index.match(event));
}
