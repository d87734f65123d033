import { generate, HOT, quote } from '#contexts';
import {
  ARRAY,
  INTEGER,
  KIND_BITS,
  KIND_MASK,
  LEAF,
  MAP,
  NODE,
  wholeSection,
  type Leaf,
  type PlanHead,
  type Reference,
  type Section,
} from '#model';

/** Decodes what is asked for, with all that it refers to, and each node only once. */
export class GraphReader {
  readonly #head: PlanHead;
  readonly #words: Int32Array;
  readonly #fetchWords: Section['fetch'];
  readonly #starts: Int32Array;
  readonly #offsets: Int32Array;
  readonly #text: Section;
  readonly #blanks: readonly Blank[];
  readonly #nodes: (object | undefined)[];
  readonly #leaves: (Leaf | undefined)[];
  /** The nodes that have been made, and are still empty. */
  readonly #unfilled: number[] = [];

  constructor(head: PlanHead, [words, starts, offsets, text]: readonly Section[]) {
    this.#head = head;
    this.#words = asWords(words!.bytes);
    this.#fetchWords = words!.fetch;
    this.#starts = asWords(wholeSection(starts!));
    this.#offsets = asWords(wholeSection(offsets!));
    this.#text = text!;
    this.#blanks = head.shapes.map((keys) => new Blank(keys));
    // oxlint-disable-next-line unicorn/no-new-array
    this.#nodes = new Array<object | undefined>(this.#starts.length);
    // oxlint-disable-next-line unicorn/no-new-array
    this.#leaves = new Array<Leaf | undefined>(this.#offsets.length);
    for (const [index, value] of head.common) this.#leaves[index] = value;
  }

  read<T>(reference: Reference<T>): T {
    const value = this.#valueOf(reference);
    while (this.#unfilled.length > 0) this.#fill(this.#unfilled.pop()!);
    return value as T;
  }

  /** The references to an array's items. */
  itemsOf(array: Reference<readonly unknown[]>): Int32Array {
    const words = this.#words;
    const first = this.#startOf(array >> KIND_BITS) + 2;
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
    const { encoding } = this.#head;
    const width = encoding === 'latin1' ? 1 : 2;
    const start = width * this.#offsets[index]!;
    const end = width * this.#offsets[index + 1]!;
    this.#text.fetch?.(start, end);
    return (this.#leaves[index] = this.#text.bytes.toString(encoding, start, end));
  }

  /** Where a node starts among the words, which are there afterwards. */
  #startOf(index: number): number {
    const start = this.#starts[index]!;
    const fetch = this.#fetchWords;
    if (!fetch) return start;
    fetch(4 * start, 4 * (start + 2));
    const header = this.#words[start]!;
    const length =
      header >= 0
        ? this.#head.shapes[header]!.length
        : 1 + this.#words[start + 1]! * (header === MAP ? 2 : 1);
    fetch(4 * start, 4 * (start + 1 + length));
    return start;
  }

  #make(index: number): object {
    const words = this.#words;
    const start = this.#startOf(index);
    const header = words[start]!;
    this.#unfilled.push(index);
    // An array that grew by itself would keep room for 16 more values.
    // oxlint-disable-next-line unicorn/no-new-array
    if (header === ARRAY) return (this.#nodes[index] = new Array<unknown>(words[start + 1]!));
    return (this.#nodes[index] = header === MAP ? new Map() : this.#blanks[header]!.make());
  }

  #fill(index: number): void {
    const words = this.#words;
    const node = this.#nodes[index];
    let at = this.#starts[index]!;
    const header = words[at++]!;
    if (header >= 0) {
      const keys = this.#head.shapes[header]!;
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

function asWords({ buffer, byteOffset, length }: Buffer): Int32Array {
  return new Int32Array(buffer, byteOffset, length / Int32Array.BYTES_PER_ELEMENT);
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
