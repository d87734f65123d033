import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { DiscoverySettings, Exclusion } from '#model';
import { ancestors } from './paths.js';

/** The globs of those exclusions whose conditions hold now. */
export function activeExclusions(
  root: string,
  { exclude }: Pick<DiscoverySettings, 'exclude'>,
  has = (name: string): boolean => isInstalled(root, name),
): string[] {
  return exclude.flatMap((entry) => {
    if (typeof entry === 'string') return [entry];
    return conditionsHold(entry, has) ? [entry.pattern] : [];
  });
}

function conditionsHold(exclusion: Exclusion, has: (name: string) => boolean): boolean {
  const { ifEnv, ifPackageAvailable, ifPackageNotAvailable } = exclusion;
  return (
    (ifEnv === undefined || environmentMatches(ifEnv)) &&
    (ifPackageAvailable === undefined || has(ifPackageAvailable)) &&
    (ifPackageNotAvailable === undefined || !has(ifPackageNotAvailable))
  );
}

function environmentMatches(condition: string): boolean {
  if (condition.startsWith('!')) return !environmentMatches(condition.slice(1));
  const equals = condition.indexOf('=');
  if (equals < 0) return process.env[condition] !== undefined;
  return process.env[condition.slice(0, equals)] === condition.slice(equals + 1);
}

export function isInstalled(root: string, name: string): boolean {
  return [...ancestors(root)].some((directory) => existsSync(join(directory, 'node_modules', name)));
}
