import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { crc32 } from 'node:zlib';
import type { DiscoverySettings, Problem, SourceModule } from '#model';
import { mountArchive, withMounts } from './archives/mounts.js';
import type { BundledCode } from './bundle/plan.js';
import { findImporters, readImportGraph } from './cache/importers.js';
import { IndexFile, parseSection, type Summary } from './cache/index-file.js';
import type { Results } from './cache/snapshot.js';
import { findTouched } from './cache/stamp.js';
import type { Executor } from './pool/executor.js';
import { findPortableIndex } from './portable/index-place.js';
import { activeExclusions } from './project/exclusions.js';
import { createLayout, type Layout } from './project/layout.js';
import { joinPath, withSlashes } from './project/paths.js';
import type { Request, StaleIndex } from './update/update.js';

export interface Discovery {
  /** Sorted by file, and the caller's to keep. Files with nothing to say are left out. */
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
  return {
    modules: parseSection<SourceModule[]>(modules),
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
    phases: { scan: scannedAt - startedAt, link: performance.now() - scannedAt },
  };
}

function toRequest(root: string, settings: DiscoverySettings): Request {
  const { include, cache } = settings;
  const exclude = activeExclusions(root, settings);
  const detailed = settings.detailed ?? false;
  // Containers with and without extensions may take turns, and must not undo each other's index.
  const cacheDirectory = cache === false ? undefined : joinPath(root, detailed ? `${cache}/detailed` : cache);
  const build = cache === false ? '' : identifyBuild();
  // Another copy of the same build may have other versions of the libraries beside it.
  const key = JSON.stringify([root, import.meta.url, include, exclude]);
  return { root, include, exclude, cacheDirectory, build, key, detailed };
}

let build: string | undefined;

/**
 * This module names the chunks that it imports by hashes of their content, so its own text changes
 * with any code that scans, links or stores. There is no format version to forget to raise.
 */
function identifyBuild(): string {
  return (build ??= crc32(readFileSync(new URL(import.meta.url))).toString(36));
}

function readIndex({ root, cacheDirectory, build, key }: Request): { fresh?: Results; stale?: StaleIndex } {
  const index = cacheDirectory === undefined ? undefined : IndexFile.open(cacheDirectory, build);
  if (!index) return {};
  try {
    const [head, modules, importers] = [
      index.read('summary'),
      index.read('modules'),
      index.read('importers'),
    ];
    if (!head || !modules || !importers) return {};
    const summary = parseSection<Summary>(head);
    const touched = findTouched(root, summary.paths, summary.stamps);
    if (touched.length === 0 && summary.key === key) return { fresh: { summary, modules, importers } };
    const [details, scans] = [index.read('details'), index.read('scans')];
    return details && scans
      ? { stale: { summary, touched, sections: { modules, importers, details, scans } } }
      : {};
  } finally {
    index.close();
  }
}
