// Plain data with shared parts and cycles, in a form of which any part can be decoded by itself.
//
// Each object, array and Map is a node: a header, then a reference for each of its values. The header of an
// object is the index of its list of keys. That of an array is ARRAY, and that of a Map is MAP; a count follows
// these. A reference is a 32-bit word with its kind in the lowest two bits.

export const NODE = 0;
export const LEAF = 1;
export const INTEGER = 2;
export const UNDEFINED = 3;
export const KIND_BITS = 2;
export const KIND_MASK = 3;

export const ARRAY = -1;
export const MAP = -2;

/** Stands for a value of type `T`. */
export type Reference<T> = number & { readonly to?: T };

/** The keys of a table, and a reference to the value of each. */
export interface TableReference<V> {
  readonly keys: Reference<string[]>;
  readonly values: Reference<Reference<V>[]>;
}

export type Leaf = string | number | boolean | null;

export interface EncodedGraph {
  readonly leaves: readonly Leaf[];
  readonly shapes: readonly (readonly string[])[];
  readonly words: Int32Array;
  /** Where each node starts among the words. */
  readonly starts: Int32Array;
}
