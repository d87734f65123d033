// Decides whether a project's portable index stands in for its sources.
import { existsSync } from 'node:fs';
import { checksumOfAll, contentOfIndex, readIndexFile, type Deployment, type ImageContent } from '#image';
import { joinPath, type DiscoverySettings } from '#model';
import { readManifest } from './input/json-file.js';
import { installedAt, isInstalled } from './project/exclusions.js';

export const THIS_MACHINE: Deployment = {
  installedAt,
  versionIn: (directory) => readManifest(directory)?.version,
  globTest: async (root, globs) => (await import('./project/globs.js')).globTest(root, globs),
};

/**
 * Undefined if the sources are there, since they count then. The index stands in for them all the same if they are
 * as it found them, but packages that they need are gone. `unreadable` says that a scan has just failed for that.
 */
export async function fromDeployedIndex(
  root: string,
  path: string,
  settings: DiscoverySettings,
  unreadable: boolean,
): Promise<ImageContent | undefined> {
  const index = readIndexFile(path);
  const open = (): Promise<ImageContent> => contentOfIndex(index, { root, path, settings }, THIS_MACHINE);
  const { sources, scan } = index.app();
  if (!sources.slice(0, 1).some((file) => existsSync(joinPath(root, file)))) return open();

  const isPruned = unreadable || scan?.packages.some((name) => !isInstalled(root, name));
  if (!isPruned || settings.needsSources) return undefined;
  if (
    scan &&
    (scan.include.join() !== settings.include.join() || scan.checksum !== checksumOfAll(root, sources))
  )
    return undefined;
  const content = await open();
  return unreadable || content.changedOutputs!.length + content.problems!.length === 0 ? content : undefined;
}

/** Whether the index has the beans of each package whose `package.json` is among `manifests`. A damaged one has none. */
export function holdsPackages(path: string, manifests: readonly string[]): boolean {
  try {
    const { packages } = readIndexFile(path).app();
    return manifests.every((file) => packages.some(({ name }) => file.endsWith(`/${name}/package.json`)));
  } catch {
    return false;
  }
}
