// This package's face inside a bundle, where the plugin puts it in the place of `index.ts`.
// Nothing that it imports may lead to the parser, the resolver or the pool.
import { SinterError } from '#api';
import type { DiscoverySettings, SourceModule } from '#model';
import { matchObservers } from '#resolution';
import { asExcluded, type BundlePlan, type Loaders } from './bundle/plan.js';
import type { Discovery } from './discover.js';
import type { Executor } from './pool/executor.js';
import { activeExclusions } from './project/exclusions.js';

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
    async discover(root, settings) {
      const startedAt = performance.now();
      const active = activeExclusions(root, settings, (name) => plan.installed.includes(name));
      checkSettings(plan, settings, active);
      const excluded = new Set(
        plan.conditional.flatMap(([pattern, files]) => (active.includes(pattern) ? files : [])),
      );
      const modules = JSON.parse(plan.modules) as SourceModule[];
      return {
        modules: modules.map((module) => (excluded.has(module.file) ? asExcluded(module) : module)),
        problems: [],
        files: { found: plan.found - excluded.size, parsed: 0 },
        phases: { scan: 0, link: performance.now() - startedAt },
        layout: { root, sourcePath: (file) => file, outputPath: () => undefined, locate: () => undefined },
        importersOf: () => new Map(),
        importGraph: () => new Map(),
        bundle: { loaders, lazy: plan.lazy },
      };
    },
  };
}

function checkSettings(plan: BundlePlan, settings: DiscoverySettings, active: readonly string[]): void {
  if (settings.detailed && !plan.detailed) {
    throw new SinterError(
      'not-bundled',
      'An extension is passed to createContainer(), but the bundle was planned without any.\n' +
        'Mark its class @Extension, so that the build finds it, or give the plugin keepAll: true.',
    );
  }
  const known = [...plan.excluded, ...plan.conditional.map(([pattern]) => pattern)];
  const changed =
    JSON.stringify(settings.include) === JSON.stringify(plan.include)
      ? [
          ...active.filter((each) => !known.includes(each)),
          ...plan.excluded.filter((each) => !active.includes(each)),
        ]
      : [...settings.include, ...plan.include];
  if (changed.length === 0) return;
  throw new SinterError(
    'not-bundled',
    `discovery.include or discovery.exclude differs from what the bundle was planned with, in ${JSON.stringify(changed[0])}.\n` +
      'Set both in sinter.config.json only, with ifEnv for what depends on the environment, and build again.',
  );
}
