// Which modules share a file. A chunk is compiled when the first of its modules is needed.
import { dirname } from 'node:path';
import { POSITION_BITS } from '../loader/manifest.js';
import { eagerLinks, isBuiltModule, type BuiltModule, type Link } from '../collect/module-graph.js';

/** Below this a chunk costs more to open than to compile, so it takes in the next directory too. */
const ENOUGH = 32_000;
const TOO_MUCH = 256_000;

export interface PlannedChunk {
  readonly name: string;
  readonly modules: readonly BuiltModule[];
}

/** What every start runs comes first, in as few chunks as can be. The rest goes by directory, which is mostly by feature. */
export function planChunks(
  modules: readonly BuiltModule[],
  placeOf: (path: string) => string,
  sinter: readonly Link[],
  entries: readonly Link[],
): PlannedChunk[] {
  const placed = new Set<BuiltModule>();
  const chunks: PlannedChunk[] = [];
  for (const [name, links] of [
    ['sinter', sinter] as const,
    ...entries.map((entry) => ['start', [entry]] as const),
  ]) {
    const reached = new Set(links.filter(isBuiltModule));
    for (const each of reached) for (const next of eagerLinks(each).filter(isBuiltModule)) reached.add(next);
    const added = [...reached].filter((each) => !placed.has(each));
    for (const each of added) placed.add(each);
    for (const part of split(added, () => false, 8 * TOO_MUCH)) chunks.push({ name, modules: part });
  }
  const rest = new Map(modules.filter((each) => !placed.has(each)).map((each) => [each, placeOf(each.path)]));
  const directoryOf = (module: BuiltModule): string => dirname(rest.get(module)!);
  const keyOf = (module: BuiltModule): string => `${directoryOf(module)}\0${rest.get(module)}`;
  const sorted = [...rest.keys()].sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
  for (const part of split(sorted, (before, next) => directoryOf(before) !== directoryOf(next), TOO_MUCH))
    chunks.push({ name: nameOf(directoryOf(part[0]!)), modules: part });
  return chunks;
}

function split(
  modules: readonly BuiltModule[],
  isBoundary: (before: BuiltModule, next: BuiltModule) => boolean,
  most: number,
): BuiltModule[][] {
  const parts: BuiltModule[][] = [];
  let size = 0;
  for (const each of modules) {
    const last = parts.at(-1);
    const { length } = each.module.body;
    const isFull =
      !last ||
      size + length > most ||
      last.length === 2 ** POSITION_BITS ||
      (Math.max(size, length) >= ENOUGH && isBoundary(last.at(-1)!, each));
    if (isFull) parts.push([each]);
    else last.push(each);
    size = isFull ? length : size + length;
  }
  return parts;
}

function nameOf(directory: string): string {
  return (
    `src/${directory}`
      .replace(/.*node_modules/, '')
      .replace(/[^\w]+/g, '-')
      .replace(/^-|-$/g, '')
      .slice(-60) || 'root'
  );
}
