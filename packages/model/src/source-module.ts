import type { TypeDeclaration } from './annotated-type.js';
import type { AnnotationDeclaration } from './annotation.js';
import type { Problem } from './problem.js';
import type { TypeRef } from './type-ref.js';

/** What scanning and linking found in one file. Paths are relative to the project and use `/`. */
export interface SourceModule {
  readonly file: string;
  readonly types?: readonly TypeDeclaration[];
  readonly annotations?: readonly AnnotationDeclaration[];
  /** The types that the file looks up literally, as in `get(X)` and `select<T>('X')`. */
  readonly lookups?: readonly TypeRef[];
  /** The file has an `await` outside any function. */
  readonly topLevelAwait?: true;
  /** The file calls `createContainer`. */
  readonly boots?: true;
  /** The file is not one of the sources, but one of them refers to it. Its classes are not beans. */
  readonly referencedOnly?: true;
  readonly problems?: readonly Problem[];
}
