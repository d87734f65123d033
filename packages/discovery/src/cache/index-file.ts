// The sections of the index. A warm boot reads only the first three.
import type { Problem } from '#model';
import type { Archive } from '../archives/archive.js';
import type { Compilation } from '../project/compilation.js';

export const SECTIONS = ['summary', 'modules', 'importers', 'details', 'scans'] as const;
export type Sections = Record<(typeof SECTIONS)[number], Buffer>;

export const INDEX_NAME = 'index';

/** All that a warm boot needs besides the modules. */
export interface Summary {
  /** The project's place, Sinter's place, and the settings. */
  readonly key: string;
  /** The version of `oxc-parser` that made the scans. */
  readonly parser: string;
  readonly compilations: readonly Compilation[];
  readonly archives: readonly Archive[];
  /** A source has an `@Extension`, so the model is detailed whether or not that was asked for. */
  readonly extended: boolean;
  readonly problems: readonly Problem[];
  readonly warnings: readonly Problem[];
  readonly found: number;
  /** A digest of the modules. An edit inside a method leaves it as it is, unless lines that matter move. */
  readonly model: string;
  /** The scanned files, sorted, then all else that is watched. */
  readonly paths: readonly string[];
  readonly stamps: readonly number[];
}
