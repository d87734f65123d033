import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import type { DiscoverySettings, Problem, SourceModule } from '#model';
import { mountArchive, withMounts } from './archives/mounts.js';
import type { BundledCode } from './bundle/plan.js';
import { findImporters, readImportGraph } from './cache/importers.js';
import { INDEX_NAME, SECTIONS, type Sections, type Summary } from './cache/index-file.js';
import { PlanFile, type PlanSlot } from './cache/plan-slot.js';
import { parseSection, SectionFile } from './cache/section-file.js';
import type { Results } from './cache/snapshot.js';
import { findTouched } from './cache/stamp.js';
import type { Executor } from './pool/executor.js';
import { findPortableIndex } from './portable/index-place.js';
import { activeExclusions } from './project/exclusions.js';
import { createLayout, type Layout } from './project/layout.js';
import { joinPath, withSlashes } from './project/paths.js';
import type { Request, StaleIndex } from './update/update.js';

/** A hash of this package's code, which its build writes in. There is no format version to forget to raise. */
declare const SINTER_BUILD: string;

export interface Discovery {
  /** Sorted by file, and the caller's to keep. Files with nothing to say are left out. Decoded when first read. */
  readonly modules: readonly SourceModule[];
  /** The project's problems. A file's own are on its module. */
  readonly problems: readonly Problem[];
  /** `found` counts the sources. `parsed` also counts files that are only read because a source refers to them. */
  readonly files: { found: number; parsed: number };
  /** Milliseconds. */
  readonly phases: { scan: number; link: number };
  readonly layout: Layout;
  /**
   * For each scanned file that imports one of `targets` at run time, directly or not: the next file on a
   * shortest way there. All paths are relative to the project.
   */
  importersOf(targets: readonly string[]): Map<string, string>;
  /** For each scanned file, those that it imports at run time. */
  importGraph(): Map<string, string[]>;
  /** Where the runtime of that `build` may keep its plan for these modules. Absent if there is no cache. */
  readonly planSlot?: ((build: string, kind: string) => PlanSlot) | undefined;
  /** Set inside a bundle, whose modules are not files. */
  readonly bundle?: BundledCode;
}

/**
 * Finds, scans and links a project's sources, or takes the result from the index if nothing has changed.
 * `root` must be a real path, as `findProjectRoot` returns.
 */
export async function discover(
  root: string,
  settings: DiscoverySettings,
  executor: Executor,
): Promise<Discovery> {
  const startedAt = performance.now();
  const request = toRequest(withSlashes(resolve(root)), settings);
  const { fresh, stale } = readIndex(request);
  const fromPortable = async (): Promise<Discovery | undefined> => {
    const path = findPortableIndex(request.root);
    return path === undefined
      ? undefined
      : (await import('./portable/deployed.js')).readDeployed(root, path, settings, startedAt);
  };
  // A deployed app must not need the parser, nor a disk that can be written to.
  const isConfigured = fresh !== undefined || existsSync(`${root}/tsconfig.json`);
  const deployed = isConfigured ? undefined : await fromPortable();
  if (deployed) return deployed;

  const { summary, modules, importers, parsed, scannedAt } = fresh
    ? { ...fresh, parsed: 0, scannedAt: performance.now() }
    : await (await import('./update/update.js')).update(request, stale, executor);
  const { found, archives, compilations } = summary;
  const hasSources = found > archives.reduce((sum, archive) => sum + archive.sources, 0);
  const instead = hasSources ? undefined : await fromPortable();
  if (instead) return instead;
  const own = createLayout(root, compilations);
  const { cacheDirectory } = request;
  let decoded: SourceModule[] | undefined;
  return {
    get modules() {
      return (decoded ??= parseSection<SourceModule[]>(modules));
    },
    problems: summary.problems,
    files: { found, parsed },
    layout:
      archives.length === 0
        ? own
        : withMounts(
            own,
            archives.map((archive) => mountArchive(request.root, archive)),
          ),
    importersOf: findImporters.bind(undefined, importers, summary.paths),
    importGraph: readImportGraph.bind(undefined, importers, summary.paths),
    planSlot:
      cacheDirectory === undefined
        ? undefined
        : (build, kind) => new PlanFile(cacheDirectory, summary.model, build, kind),
    phases: { scan: scannedAt - startedAt, link: performance.now() - scannedAt },
  };
}

function toRequest(root: string, settings: DiscoverySettings): Request {
  const { include, cache } = settings;
  const exclude = activeExclusions(root, settings);
  const detailed = settings.detailed ?? false;
  // Containers with and without extensions may take turns, and must not undo each other's index.
  const cacheDirectory = cache === false ? undefined : joinPath(root, detailed ? `${cache}/detailed` : cache);
  // Another copy of the same build may have other versions of the libraries beside it.
  const key = JSON.stringify([root, import.meta.url, include, exclude]);
  return { root, include, exclude, cacheDirectory, build: SINTER_BUILD, key, detailed };
}

function readIndex({ root, cacheDirectory, build, key }: Request): { fresh?: Results; stale?: StaleIndex } {
  const index =
    cacheDirectory === undefined ? undefined : SectionFile.open(`${cacheDirectory}/${INDEX_NAME}`, build);
  if (!index) return {};
  const read = (name: keyof Sections): Buffer | undefined => index.read(SECTIONS.indexOf(name));
  try {
    const [head, modules, importers] = [read('summary'), read('modules'), read('importers')];
    if (!head || !modules || !importers) return {};
    const summary = parseSection<Summary>(head);
    const touched = findTouched(root, summary.paths, summary.stamps);
    if (touched.length === 0 && summary.key === key) return { fresh: { summary, modules, importers } };
    const [details, scans] = [read('details'), read('scans')];
    return details && scans
      ? { stale: { summary, touched, sections: { modules, importers, details, scans } } }
      : {};
  } finally {
    index.close();
  }
}
