// The one place that asks where a boot's image comes from: from the project on disk, or from a wiring in the program.
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { discover, findProjectRoot, possibleProjects, readJsonFile, type Executor } from '#discovery';
import { currentWiring, openWiring, type Image } from '#image';
import type { DiscoverySettings } from '#model';
import { CONFIG_FILE } from './merge.js';

export interface ImageSource {
  /** The values that the `root` option may have in a program that names none, the likeliest first. */
  possibleRoots(entry: string | undefined, caller: string | undefined): (string | undefined)[];
  /** Finds the project from the `root` option. `start` is the path that the option names, if it names one on disk. */
  locate(root: string | URL | undefined): { root: string; start?: string | undefined };
  /** The content of `sinter.config.json`. */
  readConfiguration(root: string): Promise<unknown>;
  open(root: string, settings: DiscoverySettings, executor: Executor): Promise<Image>;
  /** Whether the parts of Sinter that are loaded by their paths are at hand: the pool, Probe and the watching. */
  readonly hasTools: boolean;
}

const PROJECT_ON_DISK: ImageSource = {
  possibleRoots: possibleProjects,
  locate(root) {
    const start = startOf(root);
    return { root: findProjectRoot(start), start: root === undefined ? undefined : start };
  },
  readConfiguration: (root) => readJsonFile(join(root, CONFIG_FILE)),
  open: discover,
  hasTools: true,
};

export function currentImageSource(): ImageSource {
  const wiring = currentWiring();
  if (!wiring) return PROJECT_ON_DISK;
  return {
    possibleRoots: () => [undefined],
    // With a wiring, only relative paths in settings, such as `proxy.dump`, depend on the root.
    locate: () => ({ root: process.cwd() }),
    readConfiguration: async () => structuredClone(wiring.project.configuration),
    open: async (root, settings) => openWiring(wiring, root, settings),
    hasTools: false,
  };
}

/** The file or directory that the `root` option stands for. */
export function startOf(root: string | URL | undefined): string {
  if (root === undefined) return resolve(process.argv[1] ?? '.');
  return root instanceof URL || root.startsWith('file:') ? fileURLToPath(root) : resolve(root);
}
