import type { AnyErrorCode, ErrorCode } from './error-codes.js';

/** A place in source. `file` is relative to the project; lines and columns count from 1. */
export interface Location {
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
}

/** Something that fails the boot, or that deserves a warning. */
export interface Problem extends Location {
  /** Stable, and listed with its fix in `docs/errors.md`. */
  readonly code: AnyErrorCode;
  /** The first line states the cause. Further lines give the path to it, near misses and the fix. */
  readonly message: string;
}

export function problem(code: ErrorCode, message: string, { file, line, column }: Location = {}): Problem {
  return {
    code,
    message,
    ...(file !== undefined && { file }),
    ...(line !== undefined && { line }),
    ...(column !== undefined && { column }),
  };
}

export function formatLocation({ file, line }: Location): string {
  if (file === undefined) return '';
  return line === undefined ? file : `${file}:${line}`;
}
