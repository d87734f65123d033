import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { activeExclusions, ancestors, type DiscoverySettings } from '#model';
import { pnpPackage } from '../input/plug-n-play.js';

/** The globs of the exclusions that hold for the project in `root`. */
export function exclusionsAt(
  root: string,
  settings: Pick<DiscoverySettings, 'exclude' | 'environment'>,
): string[] {
  return activeExclusions(settings, (name) => isInstalled(root, name));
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
