// A stored plan: plain data with shared parts and cycles, of which any part can be decoded by itself.
//
// Each object, array and Map is a node: a header, then a reference for each of its values. The header of an
// object is the index of its list of keys. That of an array is ARRAY, and that of a Map is MAP; a count follows
// these. A reference is a 32-bit word with its kind in the lowest two bits. Most strings are stretches of one text.
import type { TypeDeclaration } from './annotated-type.js';
import type { AnnotationDeclaration } from './annotation.js';
import type { Bean, Candidate } from './bean.js';
import type { Outline, Plan } from './plan.js';
import type { Problem } from './problem.js';
import type { ModuleSummary } from './source-module.js';
import type { TypeId } from './type-ref.js';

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

/** Three arrays, which are read in place. */
export interface TableReference<V> {
  readonly keys: Reference<string[]>;
  readonly values: Reference<V[]>;
  /** The positions of the keys, in the order of their text. */
  readonly sorted: Reference<number[]>;
}

export type Leaf = string | number | boolean | null;

export interface EncodedGraph {
  /** The leaves that are no strings, or that many nodes refer to, each with its index. */
  readonly common: readonly (readonly [index: number, value: Leaf])[];
  readonly text: string;
  /** Where each leaf starts in the text, and then where the last one ends. */
  readonly offsets: Int32Array;
  readonly shapes: readonly (readonly string[])[];
  readonly words: Int32Array;
  /** Where each node starts among the words. */
  readonly starts: Int32Array;
}

/** Bytes of a stored plan. With `fetch`, they are there only once that has been called for them. */
export interface Section {
  readonly bytes: Buffer;
  readonly fetch?: ((start: number, end: number) => void) | undefined;
}

/** The first of a stored plan's sections, as JSON. The others are the graph's `words`, `starts`, `offsets` and `text`. */
export interface PlanHead extends Pick<EncodedGraph, 'common' | 'shapes'> {
  readonly encoding: 'latin1' | 'utf16le';
  /** The files that hold the code of the build-time extensions. */
  readonly extensionFiles: readonly string[];
  /** All that the plan follows from, besides the model and Sinter's code. */
  readonly premises: string;
  /** Each condition of an `@IfEnv`, and whether it held. */
  readonly conditions: readonly (readonly [condition: string, holds: boolean])[];
  readonly littleEndian: boolean;
  readonly warnings: readonly Problem[];
  readonly annotations: readonly AnnotationDeclaration[];
  readonly modules: Reference<Omit<ModuleSummary, 'files'>>;
  readonly files: Reference<readonly string[]>;

  readonly typesById: TableReference<TypeDeclaration>;
  readonly typesByFile: TableReference<TypeId[]>;
  readonly typesByName: TableReference<TypeId[]>;

  readonly candidates: Reference<readonly Candidate[]>;
  readonly candidatesByType: TableReference<readonly Candidate[]>;
  readonly candidatesByName: TableReference<readonly Candidate[]>;

  readonly outline: Reference<Outline>;
  readonly beans: Reference<readonly Bean[]>;
  readonly disabled: Reference<ReturnType<Plan['disabled']>>;
  readonly ranking: Reference<ReturnType<Plan['ranking']>>;
  /** The beans that the program passes in, in its order. */
  readonly synthetics: Reference<readonly Bean[]>;
}

/** A plan may be read on another kind of machine than wrote it. */
export function isLittleEndian(): boolean {
  return new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;
}
