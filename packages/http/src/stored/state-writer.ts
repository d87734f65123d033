import { types } from 'node:util';
import { SinterError } from '#api';
import { sourceOf } from '#contexts';
import { indexIn, type StoredObject, type Value } from './format.js';
import type { Fields, InjectedFields } from './injected-fields.js';
import { LEAF_BY_PROTOTYPE } from './leaves.js';
import type { StateReader } from './state-reader.js';
import type { ValueClasses } from './value-classes.js';

/** Where a value is. It becomes text only for an error. */
interface Path {
  readonly step: string | number;
  readonly parent?: Path;
}

const KINDS = new Map<unknown, string>([
  [Object.prototype, 'Object'],
  [null, 'dictionary'],
  [Array.prototype, 'Array'],
  [Map.prototype, 'Map'],
  [Set.prototype, 'Set'],
]);

export function unstorable(path: Path, why: string): SinterError {
  const steps: string[] = [];
  for (let at: Path | undefined = path; at; at = at.parent) {
    if (typeof at.step === 'number') steps.push(`[${at.step}]`);
    else steps.push(at.parent ? `.${at.step}` : at.step);
  }
  return new SinterError('unstorable-state', `${steps.reverse().join('')} cannot be stored: ${why}`);
}

/** Turns the state of a session's beans into one table of objects, so that what they share stays shared. */
export class StateWriter {
  readonly objects: StoredObject[] = [];
  readonly #classes: ValueClasses;
  readonly #earlier: StateReader | undefined;
  /** The label of the bean that an object is the instance of. Those are injected, never copied. */
  readonly #labelOf: (object: object) => string | undefined;
  readonly #indexes = new Map<object, number>();
  readonly #unwritten: (() => void)[] = [];
  #root: object | undefined;
  #rootIndex = 0;
  #anySelfReference = false;

  constructor(
    classes: ValueClasses,
    earlier: StateReader | undefined,
    labelOf: (object: object) => string | undefined,
  ) {
    this.#classes = classes;
    this.#earlier = earlier;
    this.#labelOf = labelOf;
  }

  /** Adds a bean's instance, less its injected fields, and returns its index. */
  write(
    instance: object,
    label: string,
    isClassBean: boolean,
    { injected, initial }: InjectedFields,
  ): number {
    const path = { step: label };
    const stored: StoredObject = isClassBean ? { kind: 'bean' } : this.#describe(instance, path);
    if (LEAF_BY_PROTOTYPE.has(Reflect.getPrototypeOf(instance)!))
      throw unstorable(path, `it is a bare ${stored.kind}.\nProduce an object that holds it.`);
    for (const name of injected.keys()) {
      if (!Object.hasOwn(instance, name))
        throw unstorable(
          { step: String(name), parent: path },
          'it is injected, and has been deleted since.\nKeep state in a field of its own.',
        );
    }
    const deleted = [...initial].filter((name) => !Object.hasOwn(instance, name));
    if (deleted.length > 0) stored.deleted = deleted;
    this.#root = instance;
    this.#rootIndex = this.#add(instance, stored, () => this.#fill(stored, instance, path, injected));
    return this.#finish();
  }

  /** Adds the state of a bean that this request has not used, or that this build does not know. */
  keep(index: number, id: string): number {
    const path = { step: id };
    this.#root = this.#earlier!.objects[index]!;
    this.#rootIndex = this.objects.length;
    this.#copy([index], path);
    return this.#finish();
  }

  #finish(): number {
    for (const write of this.#unwritten) write();
    this.#unwritten.length = 0;
    return this.#rootIndex;
  }

  #add(identity: object, stored: StoredObject, write: () => void): number {
    this.#indexes.set(identity, this.objects.length);
    this.#unwritten.push(write);
    return this.objects.push(stored) - 1;
  }

  #encode(value: unknown, path: Path): Value {
    switch (typeof value) {
      case 'string':
      case 'boolean':
        return value;
      case 'number':
        if (Object.is(value, -0)) return ['number', '-0'];
        return Number.isFinite(value) ? value : ['number', String(value)];
      case 'bigint':
        return ['bigint', String(value)];
      case 'undefined':
        return ['undefined'];
      case 'object':
        return value === null ? null : this.#encodeObject(value, path);
      default:
        throw unstorable(path, `it is a ${typeof value}.\nKeep data in the field, and inject the rest.`);
    }
  }

  #encodeObject(object: object, path: Path): Value {
    const bean = object === this.#root ? undefined : (sourceOf(object)?.label ?? this.#labelOf(object));
    if (bean) throw unstorable(path, `it is the bean ${bean}.\nInject that into a field of the bean itself.`);
    const known = this.#referTo(object, path);
    if (known) return known;
    const stored = this.#describe(object, path);
    return [this.#add(object, stored, () => this.#fill(stored, object, path))];
  }

  #copy(value: Value, path: Path): Value {
    const index = indexIn(value);
    if (index === undefined) return value;
    const live = this.#earlier!.live.get(index);
    if (live) return this.#encodeObject(live, path);
    const old = this.#earlier!.objects[index]!;
    const stored = { ...old };
    const write = (): void => {
      stored.items = old.items?.map((item) => this.#copy(item, path));
      stored.fields = old.fields?.map(([step, each]) => [step, this.#copy(each, { step, parent: path })]);
    };
    return this.#referTo(old, path) ?? [this.#add(old, stored, write)];
  }

  #referTo(identity: object, path: Path): Value | undefined {
    const index = this.#indexes.get(identity);
    if (index === undefined) return undefined;
    if (identity === this.#root) this.#anySelfReference = true;
    // Beans are restored one at a time, so the way from one to the instance of another would lead nowhere.
    else if (index < this.#rootIndex && this.#anySelfReference && this.#leadsToBean(index))
      throw unstorable(
        path,
        'it is shared with another bean, and refers back to that.\nKeep a copy or an id.',
      );
    return [index];
  }

  #leadsToBean(start: number): boolean {
    const reached = new Set([start]);
    for (const index of reached) {
      const { kind, items = [], fields = [] } = this.objects[index]!;
      if (kind === 'bean') return true;
      for (const value of [...items, ...fields.map((field) => field[1])])
        reached.add(indexIn(value) ?? start);
    }
    return false;
  }

  #describe(object: object, path: Path): StoredObject {
    if (types.isProxy(object)) throw unstorable(path, 'it is a Proxy.\nKeep the data behind it instead.');
    const prototype = Reflect.getPrototypeOf(object);
    const kind = KINDS.get(prototype);
    if (kind) return kind === 'Array' ? { kind, data: String((object as unknown[]).length) } : { kind };
    const leaf = LEAF_BY_PROTOTYPE.get(prototype!);
    if (leaf) return { kind: leaf.kind, data: leaf.write(object as never) };
    const verdict = this.#classes.identify(prototype!);
    if ('objection' in verdict) throw unstorable(path, verdict.objection);
    return { kind: 'instance', data: verdict.id, namesakes: verdict.namesakes };
  }

  #fill(stored: StoredObject, object: object, parent: Path, injected?: Fields): void {
    const isLeaf = LEAF_BY_PROTOTYPE.has(Reflect.getPrototypeOf(object)!);
    if (ArrayBuffer.isView(object)) return;
    const keys = isLeaf ? Object.keys(object) : Reflect.ownKeys(object);
    if (object instanceof Map) {
      stored.items = [...object].flat().map((item, at) => this.#encode(item, { step: at >> 1, parent }));
    } else if (object instanceof Set) {
      stored.items = [...object].map((item, step) => this.#encode(item, { step, parent }));
    } else if (Array.isArray(object)) {
      // An array's keys are its indexes, then `length`, then the rest. One with holes is stored by its keys.
      const present = keys.indexOf('length');
      if (present === object.length) {
        stored.items = object.map((item, step) => this.#encode(item, { step, parent }));
        keys.splice(0, present + 1);
      } else keys.splice(present, 1);
    }
    for (const key of keys) {
      const path = { step: String(key), parent };
      const { value, enumerable, ...rest } = Reflect.getOwnPropertyDescriptor(object, key)!;
      if (injected?.has(key)) {
        if (Object.is(injected.get(key), value)) continue;
        throw unstorable(
          path,
          'it is injected, and has been assigned since.\nKeep state in a field of its own.',
        );
      }
      if (typeof key === 'symbol' || !enumerable || 'get' in rest)
        throw unstorable(
          path,
          'it is a getter, is not enumerable, or has a symbol for a name.\nMake it an ordinary field.',
        );
      (stored.fields ??= []).push([key, this.#encode(value, path)]);
    }
  }
}
