// The whole index as data, for a boot that has to update it. What is stored for each file stays
// encoded until it is needed, and is copied as bytes if it is not.
import { parseSection, type Importers } from '#image';
import type { Section } from '#model';
import type { Project } from '../project/sources.js';
import type { Watched } from '../input/disk.js';
import type { LibraryTypes } from '../libraries/library-module.js';
import type { LibraryUse } from '../link/library-source.js';
import type { ModuleFormat } from '../project/module-format.js';
import type { Sections, Summary } from './index-file.js';
import { digestOf, type Fingerprint, type ObservationKind } from '../input/observation.js';
import { STAMP_LENGTH, type Stamp } from '../input/stamp.js';

/** JSON text, as it was just made or as it was read. */
export type Encoded = string | Buffer;

/** What linking made of a file, and what that depends on. */
export interface Links {
  /** A `SourceModule`; empty if it would say nothing. */
  readonly module: Encoded;
  /** The files whose declarations were consulted. */
  readonly needs: readonly string[];
  /** The files that it re-exports with `export *`. */
  readonly stars: readonly string[];
  /** The files that it imports at run time. */
  readonly loads: readonly string[];
  readonly uses: readonly LibraryUse[];
}

/** What has been read of installed packages. It holds for as long as `watched` is unchanged. */
export interface Libraries {
  readonly format: ModuleFormat;
  readonly types: LibraryTypes;
  /** The `SourceModule` of the types. */
  readonly module: Encoded;
  readonly watched: readonly Watched[];
}

export interface Entry extends Fingerprint {
  readonly file: string;
  /** A `FileScan`, which depends on the file's content alone. */
  readonly scan: Encoded;
  /** A `FileContext`, which depends on the project around it. */
  readonly context: Encoded;
  readonly links: Links;
}

export interface Snapshot {
  readonly key: string;
  readonly parser: string;
  readonly extended: boolean;
  /** The number of sources, those that only an import leads to included. */
  readonly found: number;
  readonly project: Project;
  /** Sorted by file. */
  readonly entries: readonly Entry[];
  readonly watched: readonly Watched[];
  readonly libraries: Libraries;
}

interface Details {
  readonly ambient: Project['ambient'];
  readonly uses: readonly (readonly LibraryUse[])[];
  /** `watched` counts the last of the summary's paths. */
  readonly libraries: Pick<Libraries, 'format' | 'types'> & { readonly watched: number };
  readonly linked: Project['linked'];
  /** Indexes of entries, as are the numbers in `needs` and `stars`. */
  readonly sources: readonly number[];
  readonly needs: readonly (readonly number[])[];
  readonly stars: readonly (readonly number[])[];
  /** For each of the summary's paths. */
  readonly digests: readonly string[];
  readonly kinds: readonly ObservationKind[];
  readonly moduleLengths: readonly number[];
  /** Of each entry's scan, then of its context. */
  readonly scanLengths: readonly number[];
}

export function decodeSnapshot(summary: Summary, sections: Omit<Sections, 'summary'>): Snapshot {
  const { key, parser, extended, found, compilations, archives, problems, warnings, paths, stamps } = summary;
  const details = parseSection<Details>(sections.details);
  const { ambient, linked, digests, kinds, libraries } = details;
  const stampAt = (index: number): Stamp =>
    stamps.slice(index * STAMP_LENGTH, (index + 1) * STAMP_LENGTH) as unknown as Stamp;
  const named = (indexes: readonly number[]): string[] => indexes.map((index) => paths[index]!);
  const [module, ...modules] = splitList(sections.modules, details.moduleLengths);
  const scans = splitList(sections.scans, details.scanLengths);
  const loads = modules.map((): string[] => []);
  for (const [file, importers] of parseSection<Importers>(sections.importers)) {
    for (const index of importers) loads[index]!.push(file);
  }

  const entries = modules.map((own, index): Entry => ({
    file: paths[index]!,
    stamp: stampAt(index),
    digest: digests[index]!,
    scan: scans[2 * index]!,
    context: scans[2 * index + 1]!,
    links: {
      module: own,
      uses: details.uses[index]!,
      needs: named(details.needs[index]!),
      stars: named(details.stars[index]!),
      loads: loads[index]!,
    },
  }));
  const watched = kinds.map((kind, offset): Watched => {
    const index = entries.length + offset;
    return { kind, path: paths[index]!, stamp: stampAt(index), digest: digests[index]! };
  });
  return {
    key,
    parser,
    extended,
    found,
    project: { compilations, archives, problems, warnings, ambient, linked, sources: named(details.sources) },
    entries,
    watched: watched.slice(0, watched.length - libraries.watched),
    libraries: { ...libraries, module: module!, watched: watched.slice(watched.length - libraries.watched) },
  };
}

/** The part of the index that a boot returns. */
export interface Results {
  readonly summary: Summary;
  readonly modules: Section;
  readonly importers: Buffer;
}

/** `rest` gives the sections that are only needed if the index is to be written. */
export function encodeSnapshot(snapshot: Snapshot): { results: Results; rest: () => Sections } {
  const { key, parser, extended, found, project, entries, libraries } = snapshot;
  const watched = [...snapshot.watched, ...libraries.watched];
  const paths = [...entries.map(({ file }) => file), ...watched.map(({ path }) => path)];
  const fingerprints: Fingerprint[] = [...entries, ...watched];
  const stamps: number[] = [];
  for (const { stamp } of fingerprints) stamps.push(stamp[0], stamp[1], stamp[2], stamp[3]);
  const { compilations, archives, problems, warnings, sources, ambient, linked } = project;
  const [modules, moduleLengths] = joinList([libraries.module, ...entries.map(({ links }) => links.module)]);
  const summary: Summary = {
    key,
    parser,
    extended,
    compilations,
    archives,
    problems,
    warnings,
    found,
    model: digestOf(modules),
    paths,
    stamps,
  };
  const importers = encode(importersOf(entries));

  function rest(): Sections {
    const indexes = new Map<string, number>();
    entries.forEach(({ file }, index) => indexes.set(file, index));
    const numbered = (files: readonly string[]): number[] => files.map((file) => indexes.get(file)!);
    const parts: Encoded[] = [];
    for (const { scan, context } of entries) parts.push(scan, context);
    const [scans, scanLengths] = joinList(parts);
    const details: Details = {
      ambient,
      uses: entries.map(({ links }) => links.uses),
      libraries: { format: libraries.format, types: libraries.types, watched: libraries.watched.length },
      linked,
      sources: numbered(sources),
      needs: entries.map(({ links }) => numbered(links.needs)),
      stars: entries.map(({ links }) => numbered(links.stars)),
      digests: fingerprints.map(({ digest }) => digest),
      kinds: watched.map(({ kind }) => kind),
      moduleLengths,
      scanLengths,
    };
    return { summary: encode(summary), modules, importers, details: encode(details), scans };
  }
  return { results: { summary, modules: { bytes: modules }, importers }, rest };
}

function importersOf(entries: readonly Entry[]): Importers {
  const importers = new Map<string, number[]>();
  entries.forEach(({ links }, index) => {
    for (const file of links.loads) {
      const known = importers.get(file);
      if (known) known.push(index);
      else importers.set(file, [index]);
    }
  });
  return [...importers];
}

function encode(value: unknown): Buffer {
  return Buffer.from(JSON.stringify(value));
}

const [OPEN, COMMA, CLOSE] = Buffer.from('[,]');

/** A JSON array of the items that are not empty, and the length in bytes of every item. */
function joinList(items: readonly Encoded[]): [list: Buffer, lengths: number[]] {
  const lengths = items.map((item) => (typeof item === 'string' ? Buffer.byteLength(item) : item.length));
  const size = lengths.reduce((sum, length) => (length > 0 ? sum + length + 1 : sum), 1);
  const list = Buffer.allocUnsafe(Math.max(size, 2));
  let at = 1;
  items.forEach((item, index) => {
    if (item.length === 0) return;
    if (typeof item === 'string') list.write(item, at);
    else list.set(item, at);
    at += lengths[index]!;
    list[at++] = COMMA!;
  });
  list[0] = OPEN!;
  list[list.length - 1] = CLOSE!;
  return [list, lengths];
}

function splitList(list: Buffer, lengths: readonly number[]): Encoded[] {
  let at = 1;
  return lengths.map((length) => {
    if (length === 0) return '';
    at += length + 1;
    return list.subarray(at - length - 1, at - 1);
  });
}
