// The questions that the observer preloader sends to its workers.
import type { TypeDeclaration } from './annotated-type.js';
import type { TypeRef } from './type-ref.js';

/** What an observer listens for. Qualifiers are keys, which are equal for equal qualifiers. */
export interface ObserverFilter {
  readonly type: TypeRef;
  readonly qualifierKeys: readonly string[];
}

/** An event, by all its types and qualifiers. */
export interface EventQuery {
  readonly types: readonly TypeRef[];
  readonly qualifierKeys: readonly string[];
}

export interface PreloadTask {
  readonly observers: readonly ObserverFilter[];
  readonly events: readonly EventQuery[];
  /** The types that occur as arguments or bounds, and their supertypes, for checking type parameters' bounds. */
  readonly declarations: readonly TypeDeclaration[];
}

/** For each event, the ascending indexes of its observers. */
export type PreloadResult = number[][];
