// The questions that the observer preloader sends to its workers.
import type { TypeId, TypeRef } from './type-ref.js';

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
  /** The supertypes of the types that occur as arguments, for checking type parameters' constraints. */
  readonly supertypes: ReadonlyMap<TypeId, readonly TypeId[]>;
}

/** For each event, the ascending indexes of its observers. */
export type PreloadResult = number[][];
