// The path of every boot that is not entirely warm. A cold boot is an update of nothing.
import { prepareDirectory, writeSections } from '#image';
import { Annotations, hasExtension, isWithin, joinPath, type SourceModule } from '#model';
import { withArchives } from '../archives/find-archives.js';
import { PublishedArchives } from '../archives/published.js';
import { Disk } from '../input/disk.js';
import { INDEX_NAME, SECTIONS, type Sections, type Summary } from '../cache/index-file.js';
import {
  decodeSnapshot,
  encodeSnapshot,
  type Entry,
  type Results,
  type Snapshot,
} from '../cache/snapshot.js';
import type { Executor } from '../pool/executor.js';
import { findSources, type Selection } from '../project/sources.js';
import { formatOf } from '../project/module-format.js';
import { follower, followsImports, omissionTest } from '../project/omissions.js';
import type { FileContext } from '../resolve/file-context.js';
import { ModuleResolver } from '../resolve/module-resolver.js';
import { Packages } from '../project/packages.js';
import { findChanges } from './changes.js';
import { decode, FileTable } from './file-table.js';
import { watchLibraries } from './libraries.js';
import { linkAll } from './link-all.js';
import { findReusable } from './outdated.js';

export interface Request extends Selection {
  readonly root: string;
  readonly key: string;
  readonly build: string;
  /** Asks for a detailed model even if no source has an extension. */
  readonly detailed: boolean;
}

/** An index that is sound, but may be out of date. */
export interface StaleIndex {
  readonly summary: Summary;
  readonly sections: Omit<Sections, 'summary'>;
  /** The indexes of the summary's paths that have a new stamp. */
  readonly touched: readonly number[];
}

export interface Update extends Results {
  readonly entries: readonly Entry[];
  readonly parsed: number;
  /** When scanning ended, by `performance.now()`. */
  readonly scannedAt: number;
}

/** `detailed` is a guess, since only linking shows whether there is an extension. A wrong one costs a second pass. */
export async function update(
  request: Request,
  index: StaleIndex | undefined,
  executor: Executor,
  detailed: boolean = request.detailed || !!index?.summary.extended,
): Promise<Update> {
  const { root, key, cacheDirectory } = request;
  // First, so that the directories that this creates do not outdate the listings taken below.
  const canWrite = cacheDirectory !== undefined && prepareDirectory(cacheDirectory);
  const previous = index && decodeSnapshot(index.summary, index.sections);
  const changes = previous && findChanges(root, previous, index!.touched);
  const watched = previous?.key === key ? changes!.watched : undefined;

  const disk = new Disk(root, watched ?? []);
  const packages = new Packages(disk);
  const { parser } = watchLibraries(packages);
  if (previous && previous.parser !== parser) return update(request, undefined, executor);
  const project = watched
    ? previous!.project
    : await withArchives(disk, packages, await findSources(disk, packages, request));
  const published = new PublishedArchives(disk, project.archives, detailed);
  const omissionOf = await omissionTest(disk, packages, project, request);
  const table = new FileTable(new ModuleResolver(disk, packages, project, published, omissionOf));
  for (const [file, each] of published.files) table.addPublished(root, file, each);
  const indexedBefore = previous?.project.archives.filter(({ index }) => index !== undefined) ?? [];
  const wasPublished = (file: string): boolean =>
    indexedBefore.some(({ directory }) => isWithin(directory, joinPath(root, file)));
  for (const entry of changes?.intact.values() ?? []) {
    if (published.files.has(entry.file)) continue;
    // The file of an archive that is gone, or is no longer read from its index, has to be looked at again.
    if (!watched && wasPublished(entry.file)) continue;
    if (watched) table.keep(entry);
    else table.keepScan(entry);
  }

  const starts = [...project.sources, ...project.ambient];
  const files = starts.filter((file) => !table.get(file));
  const scanned = await executor.scan({ root, files, detailed }, files.length === starts.length || !previous);
  const scannedAt = performance.now();
  for (const each of scanned) table.add(each);
  const format = formatOf(joinPath(root, 'index.ts'), project.compilations.at(-1)!, packages);
  const known =
    previous?.libraries.format === format && changes?.libraries
      ? { ...previous.libraries, watched: changes.libraries }
      : undefined;
  const { entries, libraries } = await linkAll({
    root,
    starts,
    table,
    reusable: findReusable(known ? previous!.entries : [], table),
    libraries: known ?? { format, types: [], module: '', watched: [] },
    detailed,
    follow: followsImports(project, request) ? follower(disk, packages, omissionOf) : undefined,
  });
  const extended = entries.some(isExtended);
  if (detailed !== (request.detailed || extended)) return update(request, undefined, executor, !detailed);

  const found = followsImports(project, request)
    ? entries.filter(({ context }) => decode<FileContext>(context).isSource).length
    : project.sources.length;
  const snapshot: Snapshot = {
    key,
    parser,
    extended,
    found,
    project,
    entries,
    watched: disk.watched,
    libraries,
  };
  const { results, rest } = encodeSnapshot(snapshot);
  if (canWrite) {
    const sections = rest();
    writeSections(
      `${cacheDirectory}/${INDEX_NAME}`,
      request.build,
      SECTIONS.map((name) => sections[name]),
    );
  }
  return { ...results, entries, parsed: table.parsed, scannedAt };
}

const EXTENSION = JSON.stringify(Annotations.Extension);

function isExtended({ links: { module } }: Entry): boolean {
  return module.includes(EXTENSION) && hasExtension(decode<SourceModule>(module));
}
