import {
  ARRAY,
  INTEGER,
  KIND_BITS,
  KIND_MASK,
  LEAF,
  MAP,
  NODE,
  UNDEFINED,
  type EncodedGraph,
  type Leaf,
  type Reference,
  type Table,
  type TableReference,
} from '#model';

const MAX_INTEGER = 2 ** (31 - KIND_BITS) - 1;

/** A string with this many references is parsed with the head, which also lets V8 compare it by its address. */
const COMMON = 16;
const EMPTY: readonly never[] = [];

/** A list of keys, and those that begin with it. */
interface KeyList {
  index?: number;
  longer?: Map<string, KeyList>;
}

/** Encodes values, keeping the identity of all that they share. */
export class GraphWriter {
  readonly #references = new Map<unknown, number>();
  readonly #nodes: object[] = [];
  readonly #leaves: Leaf[] = [];
  readonly #shapes: string[][] = [];
  readonly #emptyShape: KeyList = {};
  readonly #bareIds = new Map<string, object>();
  #isFaithful = true;

  add<T>(value: T): Reference<T> {
    if (value === undefined) return UNDEFINED;
    if (typeof value === 'number' && Number.isInteger(value) && Math.abs(value) <= MAX_INTEGER)
      return (value << KIND_BITS) | INTEGER;
    let reference = this.#references.get(value);
    if (reference === undefined) {
      reference =
        typeof value === 'object' && value !== null
          ? ((this.#nodes.push(value) - 1) << KIND_BITS) | NODE
          : ((this.#leaves.push(this.#asLeaf(value)) - 1) << KIND_BITS) | LEAF;
      this.#references.set(value, reference);
    }
    return reference;
  }

  addTable<V>(table: Table<V>): TableReference<V> {
    const keys = [...table.keys()];
    const sorted = [...keys.keys()].sort((a, b) => (keys[a]! < keys[b]! ? -1 : 1));
    return { keys: this.add(keys), values: this.add([...table.values()]), sorted: this.add(sorted) };
  }

  /** `undefined` if a value is not plain data, and so would come back as something else. */
  finish(): EncodedGraph | undefined {
    const words: number[] = [];
    const starts: number[] = [];
    const uses: number[] = [];
    const write = (value: unknown): void => {
      const reference = this.add(value);
      words.push(reference);
      if ((reference & KIND_MASK) === LEAF)
        uses[reference >> KIND_BITS] = (uses[reference >> KIND_BITS] ?? 0) + 1;
    };
    // Depth first, so that what belongs to one bean lies together. A chain of beans can be deeper than the call stack.
    const pending: number[] = [];
    for (let seen = 0; ;) {
      for (let added = this.#nodes.length - 1; added >= seen; added--) pending.push(added);
      seen = this.#nodes.length;
      const index = pending.pop();
      if (index === undefined) break;
      const node = this.#nodes[index]!;
      while (starts.length < seen) starts.push(0);
      starts[index] = words.length;
      if (Array.isArray(node)) {
        words.push(ARRAY, node.length);
        for (let at = 0; at < node.length; at++)
          write(Array.isArray(node[at]) ? node[at] : this.#shared(node[at]));
      } else if (node instanceof Map) {
        words.push(MAP, node.size);
        for (const entry of node) entry.forEach(write);
      } else {
        if (Object.getPrototypeOf(node) !== Object.prototype) return undefined;
        words.push(this.#shapeOf(Object.keys(node)));
        for (const value of Object.values(node)) write(this.#shared(value));
      }
    }
    return this.#isFaithful
      ? {
          ...this.#splitLeaves(uses),
          shapes: this.#shapes,
          words: new Int32Array(words),
          starts: new Int32Array(starts),
        }
      : undefined;
  }

  /** The first of the equal values, for those that most nodes have and that nothing changes: an empty list, and a bare id. */
  #shared(value: unknown): unknown {
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return value.length === 0 ? EMPTY : value;
    const { id } = value as { id?: unknown };
    if (
      typeof id !== 'string' ||
      Object.keys(value).length > 1 ||
      Object.getPrototypeOf(value) !== Object.prototype
    )
      return value;
    if (!this.#bareIds.has(id)) this.#bareIds.set(id, value);
    return this.#bareIds.get(id);
  }

  #splitLeaves(uses: readonly number[]): Pick<EncodedGraph, 'common' | 'text' | 'offsets'> {
    const common: [number, Leaf][] = [];
    const offsets = new Int32Array(this.#leaves.length + 1);
    let text = '';
    this.#leaves.forEach((leaf, index) => {
      if (typeof leaf !== 'string' || uses[index]! >= COMMON) common.push([index, leaf]);
      else text += leaf;
      offsets[index + 1] = text.length;
    });
    return { common, text, offsets };
  }

  #asLeaf(value: unknown): Leaf {
    if (value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value))
      return value as Leaf;
    this.#isFaithful = false;
    return null;
  }

  #shapeOf(keys: string[]): number {
    let shape = this.#emptyShape;
    for (const key of keys) {
      let next = shape.longer?.get(key);
      if (!next) (shape.longer ??= new Map()).set(key, (next = {}));
      shape = next;
    }
    return (shape.index ??= this.#shapes.push(keys) - 1);
  }
}
