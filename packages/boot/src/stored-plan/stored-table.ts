import { KIND_BITS, type Table, type TableReference } from '#model';
import type { GraphReader } from './graph-reader.js';

/** A search costs about as much as putting this many keys into a `Map`. */
const KEYS_PER_SEARCH = 8;

/** A table of a stored plan. It is searched in place until an index pays, and decodes only the values that are asked for. */
export class StoredTable<V> implements Table<V> {
  readonly #reader: GraphReader;
  readonly #keys: Int32Array;
  readonly #values: Int32Array;
  readonly #sorted: Int32Array;
  readonly #added = new Map<string, V>();
  #searches = 0;
  #positions: Map<string, number> | undefined;

  constructor(reader: GraphReader, { keys, values, sorted }: TableReference<V>) {
    this.#reader = reader;
    this.#keys = reader.itemsOf(keys);
    this.#values = reader.itemsOf(values);
    this.#sorted = reader.itemsOf(sorted);
  }

  get(key: string): V | undefined {
    const added = this.#added.size > 0 ? this.#added.get(key) : undefined;
    if (added !== undefined) return added;
    const position =
      this.#searches++ * KEYS_PER_SEARCH < this.#keys.length ? this.#search(key) : this.#index().get(key);
    return position === undefined ? undefined : this.#reader.read<V>(this.#values[position]!);
  }

  set(key: string, value: V): void {
    this.#added.set(key, value);
  }

  keys(): Iterable<string> {
    return new Set([...this.#index().keys(), ...this.#added.keys()]);
  }

  values(): Iterable<V> {
    return Array.from(this.keys(), (key) => this.get(key)!);
  }

  #search(key: string): number | undefined {
    for (let low = 0, high = this.#sorted.length; low < high;) {
      const middle = (low + high) >>> 1;
      const position = this.#sorted[middle]! >> KIND_BITS;
      const found = this.#reader.read<string>(this.#keys[position]!);
      if (found === key) return position;
      if (found < key) low = middle + 1;
      else high = middle;
    }
    return undefined;
  }

  #index(): Map<string, number> {
    if (this.#positions) return this.#positions;
    const positions = (this.#positions = new Map<string, number>());
    this.#keys.forEach((key, position) => positions.set(this.#reader.read<string>(key), position));
    return positions;
  }
}
