import { SinterError } from '#api';
import type { DiscoverySettings, SourceModule } from '#model';
import type { PlanSlot } from '../cache/plan-slot.js';
import type { Discovery } from '../discover.js';
import { activeExclusions } from '../project/exclusions.js';
import { unpack } from './packing.js';
import { asExcluded, type BundlePlan, type Loaders } from './plan.js';

/** What `discover` gives inside a bundle. */
export function discoverEmbedded(
  plan: BundlePlan,
  loaders: Loaders,
  root: string,
  settings: Pick<DiscoverySettings, 'include' | 'exclude' | 'detailed'>,
): Discovery {
  const startedAt = performance.now();
  const active = activeExclusions(root, settings, (name) => plan.installed.includes(name));
  checkSettings(plan, settings, active);
  const excluded = new Set(
    plan.conditional.flatMap(([pattern, files]) => (active.includes(pattern) ? files : [])),
  );
  let modules: SourceModule[] | undefined;
  return {
    get modules() {
      return (modules ??= (JSON.parse(unpack(plan.modules).toString()) as SourceModule[]).map((module) =>
        excluded.has(module.file) ? asExcluded(module) : module,
      ));
    },
    problems: [],
    files: { found: plan.found - excluded.size, parsed: 0 },
    phases: { scan: 0, link: performance.now() - startedAt },
    layout: { root, sourcePath: (file) => file, outputPath: () => undefined, locate: () => undefined },
    importersOf: () => new Map(),
    importGraph: () => new Map(),
    planSlot: () => slotIn(plan, excluded),
    bundle: { loaders, lazy: plan.lazy, excluded: [...excluded] },
  };
}

function slotIn({ stored }: BundlePlan, excluded: ReadonlySet<string>): PlanSlot {
  const fits =
    stored?.excluded.length === excluded.size && stored.excluded.every((file) => excluded.has(file));
  return { read: () => (fits ? stored.sections.map(unpack) : undefined), offer() {} };
}

function checkSettings(
  plan: BundlePlan,
  settings: Pick<DiscoverySettings, 'include' | 'detailed'>,
  active: readonly string[],
): void {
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
