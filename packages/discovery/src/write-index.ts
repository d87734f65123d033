import type { Image, PackedPlan } from '#image';
import type { DiscoverySettings, Problem } from '#model';

/** Makes the plans that the index is to carry. `open` gives what a boot from the index would discover. */
export type IndexPlanner = (open: (settings: DiscoverySettings) => Promise<Image>) => Promise<PackedPlan[]>;

export type IndexSettings = Pick<
  DiscoverySettings,
  'include' | 'exclude' | 'tsconfig' | 'outDir' | 'followImports'
>;

export interface IndexOutcome {
  /** `undefined` if problems kept it from being written. */
  readonly path: string | undefined;
  readonly sources: number;
  readonly problems: readonly Problem[];
}

/** Writes a project's portable index beside its build output. `root` must be a real path. */
export async function writePortableIndex(
  root: string,
  settings: IndexSettings,
  plan: IndexPlanner,
): Promise<IndexOutcome> {
  // Imported on demand, so that no boot loads it.
  return (await import('./indexer/indexer.js')).indexProject(root, settings, plan);
}
