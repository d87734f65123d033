import type { Encoded, Entry } from '../cache/snapshot.js';
import type { FileScan } from '../scan/file-scan.js';
import { decode, type FileTable } from './file-table.js';

/** The entries whose links still hold: neither they nor the files that they consulted have changed. */
export function findReusable(previous: readonly Entry[], table: FileTable): Map<string, Entry> {
  const changed = new Set<string>();
  const exportsChanged = new Set<string>();
  for (const before of previous) {
    const now = table.get(before.file);
    const sameContext = now !== undefined && isSame(now.context, before.context);
    // An edit inside a method's body often leaves the scan as it was.
    if (sameContext && isSame(now.scan, before.scan)) continue;
    changed.add(before.file);
    if (!sameContext || exportsOf(now.scan) !== exportsOf(before.scan)) exportsChanged.add(before.file);
  }

  // Any file may use a name that a block adds to a module.
  const known = new Set(previous.filter(({ scan }) => scan.includes('"blocks":')).map(({ file }) => file));
  if ([...known].some((file) => changed.has(file)) || table.withBlocks().some((file) => !known.has(file)))
    return new Map();

  const barrels = new Map<string, string[]>();
  for (const { file, links } of exportsChanged.size > 0 ? previous : []) {
    for (const starred of links.stars) barrels.set(starred, [...(barrels.get(starred) ?? []), file]);
  }
  for (const file of exportsChanged) {
    changed.add(file);
    for (const barrel of barrels.get(file) ?? []) exportsChanged.add(barrel);
  }

  // What a file does with the values of another is linked only if that one is a source.
  const sources = new Set(
    previous.filter(({ context }) => context.includes('"isSource":true')).map(({ file }) => file),
  );
  const isNewSource = (file: string): boolean => !sources.has(file) && table.isSource(file);

  const reusable = new Map<string, Entry>();
  for (const { file, links } of previous) {
    if (changed.has(file) || links.needs.some((needed) => changed.has(needed))) continue;
    if (links.loads.some(isNewSource)) continue;
    const now = table.get(file)!;
    reusable.set(file, 'links' in now ? (now as Entry) : { ...now, links });
  }
  return reusable;
}

function isSame(a: Encoded, b: Encoded): boolean {
  return a === b || a.toString() === b.toString();
}

/** All that a barrel takes from a file's scan. */
function exportsOf(encoded: Encoded): string {
  const { exports, stars, failure, specifiers } = decode<FileScan>(encoded);
  return JSON.stringify([
    exports?.map(([name]) => name),
    stars?.map((index) => specifiers[index]),
    failure !== undefined,
  ]);
}
