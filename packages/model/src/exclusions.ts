import { environmentMatches, type Environment } from './environment.js';
import type { DiscoverySettings, Exclusion } from './settings.js';

/** The globs of those exclusions whose conditions hold now. `has` tells whether a package is installed. */
export function activeExclusions(
  { exclude, environment = process.env }: Pick<DiscoverySettings, 'exclude' | 'environment'>,
  has: (name: string) => boolean,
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
