import type { Packed, PackedPlan } from '../portable/packed-plans.js';

/** What the plugin embeds in a bundle, in the place of everything that a boot reads from disk. */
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
