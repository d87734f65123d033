import { generate, HOT, quote } from '#contexts';
import {
  ARRAY,
  INTEGER,
  KIND_BITS,
  KIND_MASK,
  LEAF,
  MAP,
  NODE,
  type EncodedGraph,
  type Leaf,
  type Reference,
} from '#model';

/** Decodes what is asked for, with all that it refers to, and each node only once. */
export class GraphReader {
  readonly #graph: EncodedGraph;
  readonly #blanks: readonly Blank[];
  readonly #nodes: (object | undefined)[];
  readonly #leaves: (Leaf | undefined)[];
  /** The nodes that have been made, and are still empty. */
  readonly #unfilled: number[] = [];

  constructor(graph: EncodedGraph) {
    this.#graph = graph;
    this.#blanks = graph.shapes.map((keys) => new Blank(keys));
    // oxlint-disable-next-line unicorn/no-new-array
    this.#nodes = new Array<object | undefined>(graph.starts.length);
    // oxlint-disable-next-line unicorn/no-new-array
    this.#leaves = new Array<Leaf | undefined>(graph.offsets.length);
    for (const [index, value] of graph.common) this.#leaves[index] = value;
  }

  read<T>(reference: Reference<T>): T {
    const value = this.#valueOf(reference);
    while (this.#unfilled.length > 0) this.#fill(this.#unfilled.pop()!);
    return value as T;
  }

  /** The references to an array's items. */
  itemsOf(array: Reference<readonly unknown[]>): Int32Array {
    const { words, starts } = this.#graph;
    const first = starts[array >> KIND_BITS]! + 2;
    return words.subarray(first, first + words[first - 1]!);
  }

  #valueOf(reference: number): unknown {
    const payload = reference >> KIND_BITS;
    switch (reference & KIND_MASK) {
      case NODE:
        return this.#nodes[payload] ?? this.#make(payload);
      case LEAF:
        return this.#leaf(payload);
      case INTEGER:
        return payload;
      default:
        return undefined;
    }
  }

  #leaf(index: number): Leaf {
    const known = this.#leaves[index];
    if (known !== undefined) return known;
    const { text, offsets } = this.#graph;
    return (this.#leaves[index] = text.slice(offsets[index], offsets[index + 1]));
  }

  #make(index: number): object {
    const { words, starts } = this.#graph;
    const start = starts[index]!;
    const header = words[start]!;
    this.#unfilled.push(index);
    // An array that grew by itself would keep room for 16 more values.
    // oxlint-disable-next-line unicorn/no-new-array
    if (header === ARRAY) return (this.#nodes[index] = new Array<unknown>(words[start + 1]!));
    return (this.#nodes[index] = header === MAP ? new Map() : this.#blanks[header]!.make());
  }

  #fill(index: number): void {
    const { words, starts, shapes } = this.#graph;
    const node = this.#nodes[index];
    let at = starts[index]!;
    const header = words[at++]!;
    if (header >= 0) {
      const keys = shapes[header]!;
      for (let key = 0; key < keys.length; key++)
        (node as Record<string, unknown>)[keys[key]!] = this.#valueOf(words[at++]!);
      return;
    }
    const count = words[at++]!;
    for (let item = 0; item < count; item++) {
      const value = this.#valueOf(words[at++]!);
      if (header === ARRAY) (node as unknown[])[item] = value;
      else (node as Map<unknown, unknown>).set(value, this.#valueOf(words[at++]!));
    }
  }
}

/** Makes the objects of one shape, with their fields in place. Even `__proto__` is then an ordinary key. */
class Blank {
  readonly #keys: readonly string[];
  #made = 0;
  #literal: (() => object) | undefined;

  constructor(keys: readonly string[]) {
    this.#keys = keys;
  }

  make(): object {
    // An object that is not a literal grows from the empty shape. In a large bundle V8 has run out of transitions from
    // that shape, and takes six times as long.
    if (++this.#made === HOT && !this.#keys.includes('__proto__')) {
      const fields = this.#keys.map((key) => `${quote(key)}: undefined`);
      this.#literal = generate(`return () => ({ ${fields.join(', ')} });`, {});
    }
    return this.#literal ? this.#literal() : Object.fromEntries(this.#keys.map((key) => [key, undefined]));
  }
}
