import type { Requirement } from '#model';
import type { LiveBean } from '../injection/live-bean.js';

/** What an unqualified `get(Class)` resolved to. */
export interface Slot {
  readonly owner: ClassSlots;
  /** The reference, if it is the same for every lookup. */
  readonly constant: unknown;
  readonly live: LiveBean;
  readonly requirement: Requirement;
}

/** A constructor that returns its argument, so that a subclass adds its private fields to that. */
const Onto = function (target: object) {
  return target;
} as unknown as new (target: object) => object;

/** A field on the class that no reflection can see. V8 reads it in a fraction of the time of a `Map`. */
class Stamped extends Onto {
  #slot: Slot | undefined;

  static read(type: Function): Slot | undefined {
    return #slot in type ? (type as Stamped).#slot : undefined;
  }

  static write(type: Function, slot: Slot | undefined): void {
    (#slot in type ? (type as Stamped) : new Stamped(type)).#slot = slot;
  }
}

/** Stands in front of the LRU. It can hold no more entries than the app has classes. */
export class ClassSlots {
  readonly #slots = new Map<Function, Slot>();
  #open = true;

  get(type: Function): Slot | undefined {
    const stamped = Stamped.read(type);
    return stamped !== undefined && stamped.owner === this ? stamped : this.#slots.get(type);
  }

  /** A class carries one slot: that of the last container to ask, children aside, which come and go. */
  set(type: Function, live: LiveBean, requirement: Requirement, isChild: boolean): void {
    if (!this.#open) return;
    const slot = { owner: this, constant: live.constant, live, requirement };
    this.#slots.set(type, slot);
    if (!isChild && Object.isExtensible(type)) Stamped.write(type, slot);
  }

  /** For good: from now on beans may be destroyed, and each lookup has to ask. */
  close(): void {
    this.#open = false;
    for (const [type, slot] of this.#slots) if (Stamped.read(type) === slot) Stamped.write(type, undefined);
    this.#slots.clear();
  }
}
