// The wiring is an image in the form of a value in the program's own code. The plugin, `sinter generate` and
// `sinter build` each write one. docs/formats.md describes it.
import type { Marks } from '#api/marks';
import type { BundledCode } from '#model';
import type { Packed, PackedPlan } from '../packed-plans.js';

export const WIRING_VERSION = 1;

/** What a wiring module passes to `embedWiring`. A generated one is kept in users' repositories. */
export interface Wiring {
  readonly version: number;
  readonly project: EmbeddedProject;
  readonly loaders: Readonly<Record<string, () => unknown>> | BundledCode['loaderOf'];
  /** The plugin sets this to the tables in which the bundle's modules record their marks. */
  readonly marks?: Marks;
  /** A built directory sets this. */
  readonly codeCaches?: BundledCode['codeCaches'];
  /** `sinter generate` cannot write marks into modules. It lists the way to each class and annotation instead. */
  readonly exported?: readonly (readonly [read: () => unknown, id: string, name?: string])[];
}

/** What a wiring holds in the place of everything that a boot reads from disk. */
export interface EmbeddedProject {
  /** The content of `sinter.config.json`. */
  readonly configuration: unknown;
  readonly include: readonly string[];
  /** For each pattern that depends on a variable, the files that it matches. */
  readonly conditional: readonly (readonly [pattern: string, files: readonly string[]])[];
  /** The patterns whose files were left out of the bundle. */
  readonly excluded: readonly string[];
  /** Of the packages that exclusions ask about, those that the build had. */
  readonly installed: readonly string[];
  readonly found: number;
  readonly detailed: boolean;
  /** Whether the loaders may be synchronous. */
  readonly lazy: boolean;
  /** The `SourceModule`s as JSON. */
  readonly modules: Packed;
  readonly plans: readonly PackedPlan[];
}
