import type { AnnotatedType } from '#model';
import { indexIn, unreadable, type StoredObject, type Value } from './format.js';
import type { InjectedFields } from './injected-fields.js';
import { LEAF_BY_KIND } from './leaves.js';
import type { ValueClasses } from './value-classes.js';

/** Turns a session's stored objects into live ones, each once and only when a bean needs it. */
export class StateReader {
  readonly objects: readonly StoredObject[];
  /** By index, those that have been read. */
  readonly live = new Map<number, object>();
  readonly #classes: ValueClasses;

  constructor(objects: readonly StoredObject[], classes: ValueClasses) {
    this.objects = objects;
    this.#classes = classes;
  }

  /** Gives a new instance the stored state. `declares` tells its present fields from those of earlier builds. */
  restore(
    instance: object,
    index: number,
    label: string,
    { injected, initial }: InjectedFields,
    declares: (field: string) => boolean,
    type: AnnotatedType | undefined,
  ): void {
    const stored = this.objects[index]!;
    this.#allOrNothing(() => {
      this.live.set(index, instance);
      for (const name of stored.deleted ?? []) {
        if (injected.has(name)) continue;
        Reflect.deleteProperty(instance, name);
        // It may be another build's, and must stay deleted for that one.
        initial.add(name);
      }
      for (const [name, value] of stored.fields ?? []) {
        if (injected.has(name)) continue;
        try {
          setField(instance, name, this.#read(value, `${label}.${name}`));
        } catch (error) {
          // A field that has been removed may have taken its class with it.
          if (declares(name)) throw error;
        }
      }
      if (Array.isArray(instance) && stored.kind === 'Array') resize(instance, stored);
      fillItems(instance, stored, (value) => this.#read(value, label));
      if (type) this.#classes.migrations.run(type, instance);
    });
  }

  /** Works from a list, so that a long chain of objects cannot overflow the stack. */
  #read(root: Value, field: string): unknown {
    const unfilled: [object, StoredObject][] = [];
    const valueOf = (value: Value): unknown => {
      const index = indexIn(value);
      if (index === undefined) return primitiveOf(value);
      let object = this.live.get(index);
      if (!object) {
        this.live.set(index, (object = this.#allocate(this.objects[index], field)));
        unfilled.push([object, this.objects[index]!]);
      }
      return object;
    };
    return this.#allOrNothing(() => {
      const result = valueOf(root);
      for (const [object, stored] of unfilled) {
        for (const [name, value] of stored.fields ?? []) setField(object, name, valueOf(value));
        fillItems(object, stored, valueOf);
      }
      // What an object holds comes later in the list, and is completed first.
      for (const [object, stored] of unfilled.toReversed())
        if (stored.kind === 'instance') this.#classes.complete(object, stored, field);
      return result;
    });
  }

  /** A half-filled object must not be saved in place of the stored one. */
  #allOrNothing<R>(work: () => R): R {
    const before = this.live.size;
    try {
      return work();
    } catch (error) {
      for (const index of [...this.live.keys()].slice(before)) this.live.delete(index);
      throw error;
    }
  }

  #allocate(stored: StoredObject | undefined, field: string): object {
    switch (stored?.kind) {
      case 'Object':
        return {};
      case 'dictionary':
        return Object.create(null) as object;
      case 'Array':
        return resize([], stored);
      case 'Map':
        return new Map();
      case 'Set':
        return new Set();
      case 'instance':
        return Object.create(this.#classes.prototypeOf(stored, field)) as object;
      default: {
        const leaf = LEAF_BY_KIND.get(stored?.kind ?? '');
        if (leaf) return leaf.read(stored!.data ?? '');
        throw unreadable(`the value of ${field} is damaged.\nGive the bean a new state id to start afresh.`);
      }
    }
  }
}

function primitiveOf(value: Value): unknown {
  if (!Array.isArray(value)) return value;
  if (value[0] === 'undefined') return undefined;
  return value[0] === 'bigint' ? BigInt(value[1]) : Number(value[1]);
}

function resize(array: unknown[], { data }: StoredObject): unknown[] {
  array.length = Number(data ?? 0);
  return array;
}

/** Unlike an assignment, it runs no setter, and takes `__proto__` for a name like any other. */
function setField(object: object, name: string, value: unknown): void {
  const prototype = Reflect.getPrototypeOf(object);
  const isInstance = prototype !== null && prototype !== Object.prototype && !Array.isArray(object);
  // What was a field when it was stored may be a method or a getter now.
  if (isInstance && !Object.hasOwn(object, name) && name in prototype && !(name in Object.prototype)) return;
  if (Reflect.defineProperty(object, name, { value, writable: true, enumerable: true, configurable: true }))
    return;
  // A sealed object only lets the value change.
  Reflect.defineProperty(object, name, { value });
}

function fillItems(object: object, { items = [] }: StoredObject, valueOf: (value: Value) => unknown): void {
  if (object instanceof Map) {
    object.clear();
    for (let at = 0; at < items.length; at += 2) object.set(valueOf(items[at]!), valueOf(items[at + 1]!));
  } else if (object instanceof Set) {
    object.clear();
    for (const item of items) object.add(valueOf(item));
  } else if (Array.isArray(object)) {
    items.forEach((item, at) => (object[at] = valueOf(item)));
  }
}
