import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { environmentMatches, type DiscoverySettings, type Environment, type Exclusion } from '#model';
import { ancestors } from '../input/paths.js';
import { pnpPackage } from '../input/plug-n-play.js';

/** The globs of those exclusions whose conditions hold now. */
export function activeExclusions(
  root: string,
  { exclude, environment = process.env }: Pick<DiscoverySettings, 'exclude' | 'environment'>,
  has = (name: string): boolean => isInstalled(root, name),
): string[] {
  return exclude.flatMap((entry) => {
    if (typeof entry === 'string') return [entry];
    return conditionsHold(entry, environment, has) ? [entry.pattern] : [];
  });
}

function conditionsHold(
  exclusion: Exclusion,
  environment: Environment,
  has: (name: string) => boolean,
): boolean {
  const { ifEnv, ifPackageAvailable, ifPackageNotAvailable } = exclusion;
  return (
    (ifEnv === undefined || environmentMatches(ifEnv, environment)) &&
    (ifPackageAvailable === undefined || has(ifPackageAvailable)) &&
    (ifPackageNotAvailable === undefined || !has(ifPackageNotAvailable))
  );
}

export function isInstalled(root: string, name: string): boolean {
  return installedAt(root, name) !== undefined;
}

/** The directory in which Node finds a package, which may be a link. */
export function installedAt(from: string, name: string): string | undefined {
  return (
    pnpPackage(from, name) ??
    [...ancestors(from)].map((each) => join(each, 'node_modules', name)).find((path) => existsSync(path))
  );
}
