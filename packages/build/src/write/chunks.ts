// Which modules share a file. A chunk is compiled when the first of its modules is needed.
import { dirname } from 'node:path';
import { POSITION_BITS } from '../loader/manifest.js';
import { isInstalled } from '../code/file-kinds.js';
import { edgesOf, isBuiltModule, type BuiltModule, type Link } from '../collect/module-graph.js';

/** Below this a chunk costs more to open than to compile, so it takes in the next directory too. */
const ENOUGH = 32_000;
const TOO_MUCH = 256_000;

export interface PlannedChunk {
  readonly name: string;
  readonly modules: readonly BuiltModule[];
}

export interface ChunkRequest {
  readonly modules: readonly BuiltModule[];
  readonly sinter: readonly Link[];
  readonly entries: readonly Link[];
  placeOf(path: string): string;
  defers(from: BuiltModule, specifier: string): boolean;
}

/**
 * What every start runs comes first, in as few chunks as can be. The app's other modules go by directory, which is mostly by
 * feature. Those of packages go by what loads them, so that a deferred package is read only when it is used.
 */
export function planChunks(request: ChunkRequest): PlannedChunk[] {
  const { modules, sinter, entries } = request;
  const { together, separately } = sortEdges(request);
  const placed = new Set<BuiltModule>();
  const chunks: PlannedChunk[] = [];
  const unplacedFrom = (starts: readonly Link[]): BuiltModule[] => {
    const reached = new Set(starts.filter(isBuiltModule).filter((each) => !placed.has(each)));
    for (const each of reached)
      for (const next of together.get(each)!) if (!placed.has(next)) reached.add(next);
    return [...reached];
  };
  for (const [name, links] of [
    ['sinter', sinter] as const,
    ...entries.map((entry) => ['start', [entry]] as const),
  ]) {
    const added = unplacedFrom(links);
    for (const each of added) placed.add(each);
    for (const part of split(added, () => false, 8 * TOO_MUCH)) chunks.push({ name, modules: part });
  }

  const rest = modules.filter((each) => !placed.has(each));
  const own = rest.filter(({ path }) => !isInstalled(path));
  const starts = new Set([...separately, ...own.flatMap((each) => together.get(each)!)]);
  const groups = groupByLoaders(
    [...starts].filter(({ path }) => isInstalled(path)).map((start) => unplacedFrom([start])),
  );
  const places = new Map(rest.map((each) => [each, request.placeOf(each.path)]));
  const directoryOf = (module: BuiltModule): string => dirname(places.get(module)!);
  const keys = new Map(
    rest.map((each) => [
      each,
      isInstalled(each.path) && groups.has(each)
        ? `~${String(groups.get(each)).padStart(8)}`
        : directoryOf(each),
    ]),
  );
  const orderOf = (module: BuiltModule): string => `${keys.get(module)}\0${places.get(module)}`;
  const sorted = rest.sort((a, b) => (orderOf(a) < orderOf(b) ? -1 : 1));
  for (const part of split(sorted, (before, next) => keys.get(before) !== keys.get(next), TOO_MUCH))
    chunks.push({ name: nameOf(directoryOf(part[0]!)), modules: part });
  return chunks.flatMap((chunk) => (chunk.name === 'sinter' ? chunk : separateWideText(chunk)));
}

/** One character beyond ASCII makes V8 keep a whole script in two bytes for each character, and takes longer to decode. */
function separateWideText(chunk: PlannedChunk): PlannedChunk[] {
  const wide = new Set(chunk.modules.filter(({ module: { body } }) => Buffer.byteLength(body) > body.length));
  const narrow = chunk.modules.filter((each) => !wide.has(each));
  if (wide.size === 0 || narrow.reduce((size, { module }) => size + module.body.length, 0) < ENOUGH)
    return [chunk];
  return [narrow, [...wide]].map((modules) => ({ name: chunk.name, modules }));
}

/** `together` has what runs whenever a module does. `separately` has the modules that something loads on demand. */
function sortEdges(request: ChunkRequest): {
  together: Map<BuiltModule, BuiltModule[]>;
  separately: Set<BuiltModule>;
} {
  const together = new Map(request.modules.map((each): [BuiltModule, BuiltModule[]] => [each, []]));
  const separately = new Set<BuiltModule>();
  for (const [from, list] of together) {
    for (const { specifier, link, when } of edgesOf(from)) {
      if (!isBuiltModule(link)) continue;
      if (when === 'eager' && !request.defers(from, specifier)) list.push(link);
      else separately.add(link);
    }
  }
  return { together, separately };
}

/** Gives two modules the same number if the same `loads` hold them. Numbers that are near belong to the same load. */
function groupByLoaders(loads: readonly (readonly BuiltModule[])[]): Map<BuiltModule, number> {
  const groups = new Map<BuiltModule, number>();
  let count = 0;
  for (const load of loads) {
    const renumbered = new Map<number | undefined, number>();
    for (const module of load) {
      const earlier = groups.get(module);
      if (!renumbered.has(earlier)) renumbered.set(earlier, count++);
      groups.set(module, renumbered.get(earlier)!);
    }
  }
  return groups;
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
