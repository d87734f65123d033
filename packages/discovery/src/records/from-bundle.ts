import { SinterError } from '#api';
import type { DiscoverySettings, SourceModule } from '#model';
import type { EmbeddedProject } from '../bundle/embedded-project.js';
import { markExports, type Wiring } from '../bundle/embedded.js';
import { unpack } from '../portable/packed-plans.js';
import { activeExclusions } from '../project/exclusions.js';
import type { DiscoveryRecord } from './record.js';

export function fromBundle(wiring: Wiring, root: string, settings: DiscoverySettings): DiscoveryRecord {
  const { project, loaders, exported } = wiring;
  markExports(wiring);
  const active = activeExclusions(root, settings, (name) => project.installed.includes(name));
  checkSettings(project, settings, active);
  return {
    modules: () => JSON.parse(unpack(project.modules).toString()) as SourceModule[],
    found: project.found,
    excluded: [
      ...new Set(project.conditional.flatMap(([pattern, files]) => (active.includes(pattern) ? files : []))),
    ].sort(),
    layout: { root, sourcePath: (file) => file, outputPath: () => undefined, locate: () => undefined },
    plans: () => project.plans,
    bundle: {
      loaderOf:
        typeof loaders === 'function'
          ? loaders
          : (file) => (Object.hasOwn(loaders, file) ? loaders[file] : undefined),
      lazy: project.lazy,
      generated: exported !== undefined,
    },
  };
}

function checkSettings(
  project: EmbeddedProject,
  settings: Pick<DiscoverySettings, 'include' | 'detailed'>,
  active: readonly string[],
): void {
  if (settings.detailed && !project.detailed) {
    throw new SinterError(
      'not-bundled',
      'An extension is passed to createContainer(), but the bundle was planned without any.\n' +
        'Mark its class @Extension, so that the build finds it, or give the plugin keepAll: true.',
    );
  }
  const known = [...project.excluded, ...project.conditional.map(([pattern]) => pattern)];
  const changed =
    JSON.stringify(settings.include) === JSON.stringify(project.include)
      ? [
          ...active.filter((each) => !known.includes(each)),
          ...project.excluded.filter((each) => !active.includes(each)),
        ]
      : [...settings.include, ...project.include];
  if (changed.length === 0) return;
  throw new SinterError(
    'not-bundled',
    `discovery.include or discovery.exclude differs from what the bundle was planned with, in ${JSON.stringify(changed[0])}.\n` +
      'Set both in sinter.config.json only, with ifEnv for what depends on the environment, and build again.',
  );
}
