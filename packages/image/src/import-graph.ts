import { parseSection } from './cache/section-file.js';

/** For each file that is imported at run time, the indexes of its importers among the scanned files. */
export type Importers = readonly (readonly [file: string, importers: readonly number[]])[];

/** For each file that imports a target, directly or not, the next file on a shortest way to one. */
export function findImporters(
  section: Buffer,
  files: readonly string[],
  targets: readonly string[],
): Map<string, string> {
  const next = new Map<string, string>();
  // Usually nothing imports a target, and a search of the bytes shows that without parsing them.
  const queue = targets.filter((target) => section.includes(JSON.stringify(target)));
  if (queue.length === 0) return next;
  const graph = new Map(parseSection<Importers>(section));
  const seen = new Set(targets);
  for (const file of queue) {
    for (const index of graph.get(file) ?? []) {
      const importer = files[index]!;
      if (seen.has(importer)) continue;
      seen.add(importer);
      next.set(importer, file);
      queue.push(importer);
    }
  }
  return next;
}

/** For each scanned file, those that it imports at run time. */
export function readImportGraph(section: Buffer, files: readonly string[]): Map<string, string[]> {
  const graph = new Map(files.map((file): [string, string[]] => [file, []]));
  for (const [file, importers] of parseSection<Importers>(section))
    for (const index of importers) graph.get(files[index]!)!.push(file);
  return graph;
}
