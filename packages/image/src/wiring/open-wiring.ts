import { SinterError } from '#api';
import { currentMarks } from '#api/marks';
import { activeExclusions, type DiscoverySettings, type SourceModule } from '#model';
import { openImage, type Image } from '../image.js';
import { packedPlanSlots, unpack } from '../packed-plans.js';
import { GENERATED_WIRING, PLANNED_WITH_THE_CODE } from '../staleness.js';
import type { EmbeddedWiring } from './embed.js';
import type { EmbeddedProject } from './wiring.js';

/** The image that a wiring holds, as a boot with these settings sees it. */
export function openWiring(
  { project, loaders, exported, marked, codeCaches }: Omit<EmbeddedWiring, 'version'>,
  root: string,
  settings: DiscoverySettings,
): Image {
  const startedAt = performance.now();
  const active = activeExclusions(settings, (name) => project.installed.includes(name));
  checkSettings(project, settings, active);
  const excluded = [
    ...new Set(project.conditional.flatMap(([pattern, files]) => (active.includes(pattern) ? files : []))),
  ].sort();
  const loaderOf =
    typeof loaders === 'function'
      ? loaders
      : (file: string) => (Object.hasOwn(loaders, file) ? loaders[file] : undefined);
  return openImage(
    {
      modules: () => JSON.parse(unpack(project.modules).toString()) as SourceModule[],
      found: project.found,
      excluded,
      layout: { root, sourcePath: (file) => file, outputPath: () => undefined, locate: () => undefined },
      bundle: { loaderOf, marked, codeCaches, lazy: project.lazy },
      staleness: exported ? GENERATED_WIRING : PLANNED_WITH_THE_CODE,
      planSlot: packedPlanSlots(() => project.plans, excluded),
    },
    startedAt,
  );
}

/** The image of a bundle that is still being planned. Of its classes only extensions exist, which the build has run. */
export function openUnbuiltWiring(
  project: EmbeddedProject,
  root: string,
  settings: DiscoverySettings,
): Image {
  const { values } = currentMarks();
  return openWiring({ project, loaders: {}, marked: (id) => values.get(id) }, root, settings);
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
