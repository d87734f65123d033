import type { PackageInfo } from '#discovery';

export type DependencyKind =
  | 'dependencies'
  | 'optionalDependencies'
  | 'peerDependencies'
  | 'peerDependenciesMeta'
  | 'devDependencies';

/** The kinds of dependency that a package may load when it runs. */
export const AT_RUN_TIME: readonly DependencyKind[] = [
  'dependencies',
  'optionalDependencies',
  'peerDependencies',
  'peerDependenciesMeta',
];

export function dependencyNames(
  { manifest }: PackageInfo,
  kinds: readonly DependencyKind[] = AT_RUN_TIME,
): string[] {
  return [...new Set(kinds.flatMap((kind) => Object.keys(manifest[kind] ?? {})))];
}

/** What the package's manifest asks for under that name, such as a range of versions or a URL. */
export function declaredSpec({ manifest }: PackageInfo, name: string): string | undefined {
  return [...AT_RUN_TIME, 'devDependencies']
    .map((kind) => (manifest[kind] as Record<string, unknown> | undefined)?.[name])
    .find((spec) => typeof spec === 'string');
}
