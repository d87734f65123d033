import type { DiscoverySettings, Problem } from '#model';

export interface IndexOutcome {
  /** `undefined` if problems kept it from being written. */
  readonly path: string | undefined;
  readonly sources: number;
  readonly problems: readonly Problem[];
}

/** Writes a project's portable index beside its build output. `root` must be a real path. */
export async function writePortableIndex(
  root: string,
  settings: Pick<DiscoverySettings, 'include' | 'exclude'>,
): Promise<IndexOutcome> {
  // Imported on demand, so that no boot loads it.
  return (await import('./indexer.js')).indexProject(root, settings);
}
