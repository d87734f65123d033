import {
  appendTo,
  type EventQuery,
  type ObserverFilter,
  type PreloadResult,
  type PreloadTask,
  type TypeId,
} from '#model';
import { acceptsEverything, isAssignable, meetsBound } from '../types/assignability.js';
import { TypeHierarchy } from '../types/type-hierarchy.js';

/** Finds the observers of an event. It needs plain data only, so a worker thread can build one. */
export class ObserverIndex {
  readonly #observers: readonly ObserverFilter[];
  readonly #types: TypeHierarchy;
  readonly #byType = new Map<TypeId, number[]>();
  readonly #ofEverything: number[] = [];

  constructor(observers: readonly ObserverFilter[], types: TypeHierarchy) {
    this.#observers = observers;
    this.#types = types;
    observers.forEach(({ type }, index) => {
      if (acceptsEverything(type)) this.#ofEverything.push(index);
      else appendTo(this.#byType, type.id, index);
    });
  }

  /** The ascending indexes of the event's observers. */
  match(event: EventQuery): number[] {
    const found = new Set(
      this.#ofEverything.filter((index) =>
        meetsBound(event.types, this.#observers[index]!.type, this.#types),
      ),
    );
    for (const type of event.types) {
      for (const index of this.#byType.get(type.id) ?? []) {
        if (isAssignable(type, this.#observers[index]!.type, this.#types, true)) found.add(index);
      }
    }
    return [...found]
      .filter((index) =>
        this.#observers[index]!.qualifierKeys.every((key) => event.qualifierKeys.includes(key)),
      )
      .sort((a, b) => a - b);
  }
}

export function matchObservers({ observers, events, declarations }: PreloadTask): PreloadResult {
  const types = new TypeHierarchy();
  for (const declaration of declarations) types.add(declaration);
  const index = new ObserverIndex(observers, types);
  return events.map((event) => index.match(event));
}
