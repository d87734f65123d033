import type { EmbeddedProject } from '#image';
import { joinPath, withSlashes, type Exclusion } from '#model';
import { exclusionsAt, isInstalled } from './exclusions.js';

type Exclusions = readonly (string | Exclusion)[];

function dependsOnVariable(entry: string | Exclusion): entry is Exclusion {
  return typeof entry !== 'string' && entry.ifEnv !== undefined;
}

/** The patterns that a build can settle. A bundle has no packages beside it, so those conditions are among them. */
export function settledExclusions(root: string, exclude: Exclusions): string[] {
  return exclusionsAt(root, { exclude: exclude.filter((entry) => !dependsOnVariable(entry)) });
}

/** What a bundle needs to apply the exclusions to `files` without matching globs. */
export async function describeExclusions(
  root: string,
  exclude: Exclusions,
  files: readonly string[],
): Promise<Pick<EmbeddedProject, 'conditional' | 'excluded' | 'installed'>> {
  const { globTest } = await import('./globs.js');
  const base = withSlashes(root);
  const packages = exclude.flatMap((entry) =>
    typeof entry === 'string' ? [] : [entry.ifPackageAvailable, entry.ifPackageNotAvailable],
  );
  return {
    conditional: exclude.filter(dependsOnVariable).map(({ pattern }) => {
      const matches = globTest(base, [pattern]);
      return [pattern, files.filter((file) => matches(joinPath(base, file)))];
    }),
    excluded: settledExclusions(root, exclude),
    installed: packages.flatMap((name) => (name !== undefined && isInstalled(root, name) ? name : [])),
  };
}
