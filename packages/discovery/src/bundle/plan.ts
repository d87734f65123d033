import type { SourceModule } from '#model';
import type { Packed } from './packing.js';

/** What the plugin embeds in a bundle, in the place of everything that a boot reads from disk. */
export interface BundlePlan {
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
  /** The runtime's stored plan, for a boot whose conditional exclusions come to these files. */
  readonly stored?: { readonly excluded: readonly string[]; readonly sections: readonly Packed[] };
}

/** For each file that has beans, a function that evaluates it and gives its exports, or a promise of them. */
export type Loaders = Readonly<Record<string, () => unknown>>;

export interface BundledCode {
  readonly loaders: Loaders;
  readonly lazy: boolean;
  /** The files that conditions exclude from this boot. */
  readonly excluded: readonly string[];
}

/** An excluded file has no beans, but others may still refer to its declarations. */
export function asExcluded({ file, types, annotations }: SourceModule): SourceModule {
  return { file, types, annotations, referencedOnly: true };
}
