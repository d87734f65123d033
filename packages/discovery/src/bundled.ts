// This package's face inside a bundle, where the plugin puts it in the place of `index.ts`.
// Nothing that it imports may lead to the parser, the resolver or the pool.
import type { DiscoverySettings } from '#model';
import { matchObservers } from '#resolution';
import { discoverEmbedded } from './bundle/embedded.js';
import type { BundlePlan, Loaders } from './bundle/plan.js';
import type { Discovery } from './discover.js';
import type { Executor } from './pool/executor.js';

export { annotationBehind, readAnnotation } from './reflection/read-annotation.js';
export { isAsyncFunction, readClass } from './reflection/read-class.js';

/** Only relative paths in settings, such as `proxy.dump`, depend on it. */
export function findProjectRoot(): string {
  return process.cwd();
}

/** A bundle has no source to quote. */
export function readTextFile(): string {
  return '';
}

export function createExecutor(): Executor {
  return {
    preload: (task) => Promise.resolve(matchObservers(task)),
    scan: () => Promise.resolve([]),
    stats: { type: 'NONE', threads: 0, scanTasks: 0, preloadTasks: 0 },
    timings: [],
    close: () => Promise.resolve(),
  };
}

/** The exports that depend on what was embedded. */
export function embed(
  plan: BundlePlan,
  loaders: Loaders,
): {
  readJsonFile: () => Promise<unknown>;
  discover: (root: string, settings: DiscoverySettings) => Promise<Discovery>;
} {
  return {
    readJsonFile: () => Promise.resolve(structuredClone(plan.configuration)),
    discover: async (root, settings) => discoverEmbedded(plan, loaders, root, settings),
  };
}
