import type { Problem, ProjectFiles, SourceModule } from '#model';
import { findImporters, readImportGraph } from '../cache/importers.js';
import type { PlanSlot } from '../cache/plan-slot.js';
import { unpack, type PackedPlan } from '../portable/packed-plans.js';
import { upgradeModule } from './released-modules.js';

/** The result of discovery, as the cache, the portable index and a bundle each keep it. */
export interface DiscoveryRecord extends Pick<ProjectFiles, 'layout' | 'bundle' | 'changedOutputs'> {
  modules(): SourceModule[];
  readonly found: number;
  readonly problems?: readonly Problem[];
  readonly warnings?: readonly Problem[];
  /** How the files import each other. The numbers in `importers` and `needs` are positions in `files`. */
  readonly graph?: { readonly files: readonly string[]; readonly importers: Buffer; needs?(): number[][] };
  /** The files that it has, and that this boot's exclusions leave out. A scan has never read such files. */
  readonly excluded?: readonly string[];
  /** The plans that were made ahead, or else the place where boots keep theirs. */
  readonly plans?: (() => readonly PackedPlan[]) | { slot: Discovery['planSlot'] } | undefined;
  readonly inputs?: Discovery['inputs'];
  /** Set if this boot has scanned. `at` is when that ended, by `performance.now()`. */
  readonly scan?: { readonly parsed: number; readonly at: number } | undefined;
}

export interface Discovery extends ProjectFiles {
  /** Sorted by file, and the caller's to keep. Files with nothing to say are left out. Decoded when first read. */
  readonly modules: readonly SourceModule[];
  /** The project's problems. A file's own are on its module. */
  readonly problems: readonly Problem[];
  readonly warnings: readonly Problem[];
  /** The absolute paths of the files and directories that it was made from. */
  inputs(): string[];
  /** `found` counts the sources. `parsed` also counts files that are only read because a source refers to them. */
  readonly files: { found: number; parsed: number };
  /** The files that conditions leave out of a model which was made ahead. */
  readonly excluded: readonly string[];
  /** Milliseconds. */
  readonly phases: { scan: number; link: number };
  /** Where that `build` of Sinter finds the plans of one `kind` of boot. Undefined if there is no such place. */
  planSlot(build: string, kind: string): PlanSlot | undefined;
}

export function openRecord(record: DiscoveryRecord, startedAt: number): Discovery {
  const { layout, bundle, changedOutputs, found, problems = [], excluded = [], plans, scan } = record;
  const { files = [], importers = Buffer.from('[]') } = record.graph ?? {};
  const scannedAt = scan?.at ?? performance.now();
  let modules: SourceModule[] | undefined;
  return {
    get modules() {
      return (modules ??= withoutExcluded(record).map(upgradeModule));
    },
    layout,
    bundle,
    changedOutputs,
    problems,
    warnings: record.warnings ?? [],
    inputs: () => record.inputs?.() ?? [],
    excluded,
    files: { found: found - excluded.length, parsed: scan?.parsed ?? 0 },
    phases: { scan: scannedAt - startedAt, link: performance.now() - scannedAt },
    importersOf: (targets) => findImporters(importers, files, targets),
    importGraph: () => readImportGraph(importers, files),
    planSlot(build, kind) {
      if (typeof plans !== 'function') return plans?.slot(build, kind);
      const fits = (plan: PackedPlan): boolean =>
        plan.build === build && plan.excluded.join('\n') === excluded.join('\n');
      return {
        *read() {
          for (const { sections } of plans().filter(fits))
            yield sections.map((each) => (typeof each === 'function' ? each() : { bytes: unpack(each) }));
        },
        offer() {},
      };
    },
  };
}

/** As in a scan, an excluded file stays, without its beans, only if another file may need its declarations. */
function withoutExcluded(record: DiscoveryRecord): SourceModule[] {
  const excluded = new Set(record.excluded);
  if (excluded.size === 0) return record.modules();
  const { files = [] } = record.graph ?? {};
  const needs = record.graph?.needs?.();
  const reached = new Set(files.flatMap((file, number) => (excluded.has(file) ? [] : [number])));
  for (const number of reached) for (const needed of needs?.[number] ?? []) reached.add(needed);
  const isNeeded = new Set([...reached].map((number) => files[number]));
  return record.modules().flatMap((module): SourceModule | [] => {
    if (!excluded.has(module.file)) return module;
    return !needs || isNeeded.has(module.file)
      ? {
          ...module,
          lookups: undefined,
          valueUses: undefined,
          keyUses: undefined,
          problems: undefined,
          referencedOnly: true,
        }
      : [];
  });
}
