import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { SinterError } from '#api';
import {
  findPortableIndex,
  openImage,
  parseSection,
  PlanFile,
  SCANNED_SOURCES,
  SectionFile,
  withMounts,
  type Image,
  type ImageContent,
} from '#image';
import {
  joinPath,
  wholeSection,
  withSlashes,
  type DiscoverySettings,
  type Problem,
  type SourceModule,
} from '#model';
import { mountArchive } from './archives/mounts.js';
import { INDEX_NAME, SECTIONS, type Sections, type Summary } from './cache/index-file.js';
import type { Results } from './cache/snapshot.js';
import { findTouched } from './input/stamp.js';
import type { Executor } from './pool/executor.js';
import { BUILD_CONFIG } from './project/compilation.js';
import { exclusionsAt } from './project/exclusions.js';
import { createLayout } from './project/layout.js';
import type { Request, StaleIndex, Update } from './update/update.js';

/** A hash of this package's code, which its build writes in. There is no format version to forget to raise. */
declare const SINTER_BUILD: string;

/**
 * The image of a project on disk. It finds, scans and links the sources, or takes the result from the cache or the
 * portable index. `root` must be a real path, as `findProjectRoot` returns.
 */
export async function discover(
  root: string,
  settings: DiscoverySettings,
  executor: Executor,
): Promise<Image> {
  const startedAt = performance.now();
  return openImage(await fromChosenTsconfig(root, settings, executor), startedAt);
}

/** `tsconfig.build.json` counts for a build, unless the one that is running has come from `tsconfig.json`. */
async function fromChosenTsconfig(
  root: string,
  settings: DiscoverySettings,
  executor: Executor,
): Promise<ImageContent> {
  refuseBundledSinter();
  const { build, tsconfig } = settings;
  if (!build || tsconfig !== undefined || !existsSync(join(root, BUILD_CONFIG)))
    return fromDisk(root, settings, executor, false);
  const { running } = build;
  const ofBuild = await fromDisk(root, settings, executor, true);
  if (running === undefined || ofBuild.graph?.files.includes(ofBuild.layout.locate(running)?.file ?? ''))
    return ofBuild;
  const plain = await fromDisk(root, settings, executor, false);
  return plain.layout.locate(running) || plain.layout.emitOf?.(plain.graph?.files[0] ?? '') ? plain : ofBuild;
}

/** The parser, and the parts of Sinter that use it, are never part of a bundle. */
function refuseBundledSinter(): void {
  if (/\/discovery\/(?:dist|src)\/\w+\.[jt]s$/.test(import.meta.url)) return;
  throw new SinterError(
    'not-bundled',
    'Sinter is part of a bundle that was made without its plugin, so it cannot find the beans.\n' +
      'Add sinter-di/plugin to the bundler. For a tool that has no plugin, run "sinter generate" and import the module that it writes.',
  );
}

async function fromDisk(
  root: string,
  settings: DiscoverySettings,
  executor: Executor,
  forBuild: boolean,
): Promise<ImageContent> {
  const request = toRequest(withSlashes(resolve(root)), settings, forBuild);
  const { fresh, stale } = readIndex(request);
  const deployed = async (unreadable: boolean): Promise<ImageContent | undefined> => {
    const path = findPortableIndex(request.root);
    return path === undefined
      ? undefined
      : (await import('./deployed-index.js')).fromDeployedIndex(root, path, settings, unreadable);
  };
  // Beside sources, an index that cannot be opened is of no concern.
  const pruned = (unreadable: boolean): Promise<ImageContent | undefined> =>
    deployed(unreadable).catch(() => undefined);

  // A deployed app must not need the parser, nor a disk that can be written to.
  let instead: ImageContent | undefined;
  if (!fresh && !existsSync(resolve(root, settings.tsconfig ?? 'tsconfig.json')))
    instead = await deployed(false);
  else if (
    !fresh &&
    (stale?.touched.some((at) => stale.summary.paths[at]!.includes('node_modules/')) ?? true)
  )
    instead = await pruned(false);
  if (instead) return instead;

  let results: Results & Partial<Update>;
  try {
    results = fresh ?? (await (await import('./update/update.js')).update(request, stale, executor));
  } catch (error) {
    instead =
      error instanceof SinterError && error.code === 'parser-unavailable' ? await pruned(true) : undefined;
    if (instead) return instead;
    throw error;
  }
  const { found, archives, problems } = results.summary;
  if (found === archives.reduce((sum, archive) => sum + archive.sources, 0)) instead = await deployed(true);
  else if (problems.some(({ code }) => code === 'invalid-tsconfig')) instead = await pruned(true);
  else if (await indexHasArchivesOf(request.root, problems)) instead = await pruned(true);
  return instead ?? fromCache(root, request, results);
}

/** `pnpm deploy` turns a workspace package into an installed one, which has no index of its own. The app's has its beans. */
async function indexHasArchivesOf(root: string, problems: readonly Problem[]): Promise<boolean> {
  const manifests = problems.filter(({ code }) => code === 'invalid-archive').map(({ file = '' }) => file);
  const path = manifests.length > 0 ? findPortableIndex(root) : undefined;
  return path !== undefined && (await import('./deployed-index.js')).holdsPackages(path, manifests);
}

function fromCache(
  root: string,
  request: Request,
  { summary, modules, importers, parsed, scannedAt }: Results & Partial<Update>,
): ImageContent {
  const { found, problems, warnings, archives, compilations, paths, model } = summary;
  const { cacheDirectory } = request;
  const own = createLayout(root, compilations);
  return {
    modules: () => parseSection<SourceModule[]>(wholeSection(modules)),
    found,
    problems,
    warnings,
    inputs: () => paths.map((path) => resolve(root, path)),
    graph: { files: paths, importers },
    layout:
      archives.length === 0
        ? own
        : withMounts(
            own,
            archives.map((archive) => mountArchive(request.root, archive)),
          ),
    staleness: SCANNED_SOURCES,
    planSlot: (build, kind) =>
      cacheDirectory === undefined ? undefined : new PlanFile(cacheDirectory, model, build, kind),
    scan: parsed === undefined ? undefined : { parsed, at: scannedAt! },
  };
}

function toRequest(root: string, settings: DiscoverySettings, forBuild: boolean): Request {
  const { include, cache, tsconfig, outDir, followImports } = settings;
  const exclude = exclusionsAt(root, settings);
  const detailed = settings.detailed ?? false;
  // Containers with and without extensions may take turns, as may tests and builds. None must undo another's index.
  const kind = `${forBuild ? '/build' : ''}${detailed ? '/detailed' : ''}`;
  const cacheDirectory = cache === false ? undefined : joinPath(root, cache + kind);
  const selection = {
    include,
    exclude,
    tsconfig: tsconfig?.replaceAll('\\', '/'),
    outDir,
    followImports,
    forBuild,
  };
  // Another copy of the same build may have other versions of the libraries beside it.
  const key = JSON.stringify([root, import.meta.url, selection]);
  return { root, ...selection, cacheDirectory, build: SINTER_BUILD, key, detailed };
}

function readIndex({ root, cacheDirectory, build, key }: Request): { fresh?: Results; stale?: StaleIndex } {
  const index =
    cacheDirectory === undefined ? undefined : SectionFile.open(`${cacheDirectory}/${INDEX_NAME}`, build);
  if (!index) return {};
  const read = (name: keyof Sections): Buffer | undefined => index.read(SECTIONS.indexOf(name));
  try {
    const [head, modules, importers] = [
      read('summary'),
      index.readLater(SECTIONS.indexOf('modules')),
      read('importers'),
    ];
    if (!head || !modules || !importers) return {};
    const summary = parseSection<Summary>(head);
    const touched = findTouched(root, summary.paths, summary.stamps);
    if (touched.length === 0 && summary.key === key) return { fresh: { summary, modules, importers } };
    const [details, scans] = [read('details'), read('scans')];
    return details && scans
      ? {
          stale: {
            summary,
            touched,
            sections: { modules: wholeSection(modules), importers, details, scans },
          },
        }
      : {};
  } finally {
    index.close();
  }
}
