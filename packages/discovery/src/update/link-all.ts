import type { Entry, Libraries } from '../cache/snapshot.js';
import { Disk } from '../input/disk.js';
import { DeclarationFiles } from '../libraries/declaration-files.js';
import { collectLibraryTypes } from '../libraries/library-module.js';
import { Linker } from '../link/linker.js';
import type { Unit } from '../link/unit.js';
import type { Follower } from '../project/omissions.js';
import type { FileContext } from '../resolve/file-context.js';
import { decode, type FileTable } from './file-table.js';

export interface Linking {
  readonly root: string;
  /** The sources, and the declaration files that nothing imports. */
  readonly starts: readonly string[];
  readonly table: FileTable;
  readonly reusable: ReadonlyMap<string, Entry>;
  /** What earlier boots have read of installed packages, if that still holds. */
  readonly libraries: Libraries;
  readonly detailed: boolean;
  readonly follow: Follower | undefined;
}

/** Links the files to start from, and all that they lead to. The entries are sorted by file. */
export async function linkAll(linking: Linking): Promise<{ entries: Entry[]; libraries: Libraries }> {
  const { root, table, reusable, libraries, detailed, follow } = linking;
  // Linking is synchronous, and may come upon a file that is not scanned yet.
  const needsLinking = reusable.size < table.size || follow !== undefined;
  const scanner = needsLinking ? await (await import('../scan/scanner.js')).loadScanner() : undefined;
  const load = (file: string): Unit => table.unit(file) ?? table.add(scanner!(root, file, detailed));
  const disk = new Disk(root, libraries.watched);
  const declarations = new DeclarationFiles(disk, libraries.format, (path, text) =>
    scanner!.outline(path, text),
  );
  let withBlocks: string[] | undefined;
  const linker = new Linker(
    { load, isSource: (file) => table.isSource(file), withBlocks: () => (withBlocks ??= table.withBlocks()) },
    declarations,
    detailed,
  );

  const entries: Entry[] = [];
  const reached = new Set(linking.starts);
  for (const file of reached) {
    let entry = reusable.get(file);
    if (!entry) {
      const links = linker.link(load(file));
      entry = { ...table.get(file)!, links };
    }
    entries.push(entry);
    for (const needed of entry.links.needs) reached.add(needed);
    for (const starred of entry.links.stars) reached.add(starred);
    for (const target of follow ? decode<FileContext>(entry.context).resolutions : [])
      if (typeof target === 'string') for (const added of await follow!(target)) reached.add(added);
  }
  const uses = entries.flatMap(({ links }) => links.uses);
  const linked = collectLibraryTypes(uses, libraries.types, (id) => linker.linkLibraryType(id));
  return {
    entries: entries.sort((a, b) => (a.file < b.file ? -1 : 1)),
    libraries: { format: libraries.format, ...linked, watched: disk.watched },
  };
}
