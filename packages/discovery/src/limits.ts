// Far above real code, and low enough that input beyond them is refused at once.

export const MAX_FILE_BYTES: number = 8 * 1024 * 1024;
/** Generated declarations, such as a Prisma client's, cannot be split by their user. */
export const MAX_DECLARATION_BYTES: number = 256 * 1024 * 1024;

export function sizeLimitOf(path: string): number {
  return /\.d\.[cm]?ts$/.test(path) ? MAX_DECLARATION_BYTES : MAX_FILE_BYTES;
}

/** The parser recurses on the native stack, where an overflow would end the process. */
export const MAX_BRACKET_DEPTH = 500;
/** Operators nest without brackets: `a => b => c`, `!!a`, `a.b.c`. Half of a worker's stack holds this many. */
export const MAX_CHAIN_LENGTH = 2000;
/** Of type arguments, aliases, and the arrays, objects and constants in an annotation's members. */
export const MAX_NESTING = 64;
export { MAX_TYPE_PARTS as MAX_PARTS } from '#model';
/** Longer initializers are data tables, which would only fill the index. */
export const MAX_CONSTANT_LENGTH: number = 64 * 1024;
