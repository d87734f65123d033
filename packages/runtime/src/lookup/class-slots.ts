import type { Requirement } from '#model';
import type { LiveBean } from '../beans/live-bean.js';

/** What an unqualified `get(Class)` resolved to. */
export interface Slot {
  /** The reference, if it is the same for every lookup. */
  readonly constant: unknown;
  readonly live: LiveBean;
  readonly requirement: Requirement;
}

/** A constructor that returns its argument, if it has one, so that a subclass adds its private fields to that. */
const ReturnsArgument = function (target?: object) {
  return target;
} as unknown as new (target?: object) => object;

/**
 * Puts fields on classes that no reflection can see. V8 reads them in a fraction of the time of a `Map`.
 * The methods are not static, since those of a container's own stamp cost no check at run time.
 */
class Stamp extends ReturnsArgument {
  #by: Stamp | undefined;
  #constant: unknown;
  #slot: Slot | undefined;

  constantOn(type: Function): unknown {
    return #by in type && type.#by === this ? type.#constant : undefined;
  }

  slotOn(type: Function): Slot | undefined {
    return #by in type && type.#by === this ? type.#slot : undefined;
  }

  /** Without a slot, it leaves nothing that would keep the container alive. */
  put(type: Function, slot: Slot | undefined): void {
    const stamped = #by in type ? type : new Stamp(type);
    stamped.#by = slot && this;
    stamped.#constant = slot?.constant;
    stamped.#slot = slot;
  }
}

/** Answers `get(Class)` before the LRU cache is asked. It can hold no more entries than the app has classes. */
export class ClassSlots {
  readonly #slots = new Map<Function, Slot>();
  readonly #stamp = new Stamp();
  #open = true;

  /** A short cut to the slot's `constant`, which only the last container to ask has. */
  constantOf(type: Function): unknown {
    return this.#stamp.constantOn(type);
  }

  get(type: Function): Slot | undefined {
    return this.#stamp.slotOn(type) ?? this.#slots.get(type);
  }

  /** A class carries one slot: that of the last container to ask, children aside, which come and go. */
  set(type: Function, live: LiveBean, requirement: Requirement, isChild: boolean): void {
    if (!this.#open) return;
    const slot = { constant: live.constant, live, requirement };
    this.#slots.set(type, slot);
    if (!isChild && Object.isExtensible(type)) this.#stamp.put(type, slot);
  }

  /** From now on beans may be destroyed, so each lookup has to resolve its bean again. */
  close(): void {
    this.#open = false;
    for (const type of this.#slots.keys()) if (this.#stamp.slotOn(type)) this.#stamp.put(type, undefined);
    this.#slots.clear();
  }
}
