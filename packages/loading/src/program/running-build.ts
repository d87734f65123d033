// Which form of the project is running. The files that are known to run decide that, and never the files that merely
// exist: a compiler leaves old output behind when its output moves.
import { existsSync } from 'node:fs';
import { extname, sep } from 'node:path';
import { currentRunner } from '#api';
import type { Layout, ModuleSummary } from '#model';

const TYPESCRIPT = /\.[cm]?tsx?$/;
const JAVASCRIPT = /\.[cm]?jsx?$/;

/** Whether the program runs the project's source, as under tsx or vitest, or its build. */
export function whatRuns(
  layout: Layout,
  { files }: ModuleSummary,
  running: readonly string[],
  callers: readonly string[],
  hasImporter: boolean,
): 'source' | 'output' {
  for (const path of running) {
    const place = layout.locate(path);
    // A test that runs from source may still boot the build, so only the app's own files count.
    if (place && !layout.archiveOf?.(place.file) && files.includes(place.file)) return place.kind;
  }
  if (currentRunner()) return 'source';
  const sources = callers.filter((path) => TYPESCRIPT.test(path));
  if (sources.length === 0) return 'output';
  if (hasImporter || sources.some((path) => layout.locate(path))) return 'source';
  const isBuilt = files.some(
    (file) => !layout.archiveOf?.(file) && existsSync(layout.outputPath(file) ?? ''),
  );
  return isBuilt ? 'output' : 'source';
}

/** The layout of the build that the `running` files belong to, which need not be where the tsconfig says. */
export function followRunningBuild(
  layout: Layout,
  summary: ModuleSummary,
  running: readonly string[],
): Layout {
  for (const path of running) {
    const place = layout.locate(path);
    if (place && layout.archiveOf?.(place.file)) continue;
    const isKnown = place !== undefined && summary.files.includes(place.file);
    if (isKnown && (place.kind === 'source' || layout.outputPath(place.file) === path)) return layout;
    const moved = JAVASCRIPT.test(path) && !isInstalled(path, layout) && movedLayout(layout, summary, path);
    if (moved) return moved;
  }
  return layout;
}

function isInstalled(path: string, { root }: Layout): boolean {
  return (path.startsWith(root) ? path.slice(root.length) : path).includes(`${sep}node_modules${sep}`);
}

function withoutExtension(path: string): string {
  return path.slice(0, path.length - extname(path).length);
}

/** The number of characters at the end of both paths that make whole, equal segments. */
function sharedTail(a: string, b: string): number {
  let length = 0;
  for (let at = 1; at <= a.length && a.at(-at) === b.at(-at); at++) if (a.at(-at) === sep) length = at - 1;
  return length;
}

/** Takes `path` for the output of the source whose path ends most like it, and maps that source's siblings alike. */
function movedLayout(layout: Layout, { files, boots }: ModuleSummary, path: string): Layout | undefined {
  const stem = withoutExtension(path);
  const stemOf = (file: string): string => withoutExtension(layout.sourcePath(file));
  const [match] = files
    .filter((file) => !layout.archiveOf?.(file))
    .map((file) => ({ file, tail: sharedTail(stemOf(file), stem), boots: Number(boots.includes(file)) }))
    .filter(({ tail }) => tail > 0)
    .sort((a, b) => b.boots - a.boots || b.tail - a.tail || a.file.length - b.file.length);
  if (!match) return undefined;

  const [from, to] = [stemOf(match.file).slice(0, -match.tail), stem.slice(0, -match.tail)];
  const movedPath = (file: string): string | undefined => {
    const source = layout.sourcePath(file);
    if (!source.startsWith(from) || layout.archiveOf?.(file)) return undefined;
    const extension =
      extname(source) === extname(match.file) ? extname(path) : extname(source).replace(/tsx?/, 'js');
    const moved = to + withoutExtension(source.slice(from.length)) + extension;
    // A referenced project has a build of its own, unless the tool has compiled it together with the app.
    return (layout.compiledTogether?.(file, match.file) ?? true) || existsSync(moved) ? moved : undefined;
  };
  // A bundle, or an unrelated script of the same name, has none of the other files beside it.
  if (
    !files.some((file) => file !== match.file && existsSync(movedPath(file) ?? '')) &&
    !(match.boots && files.length === 1)
  )
    return undefined;

  let byOutput: Map<string | undefined, string> | undefined;
  return {
    ...layout,
    outputPath: (file) => movedPath(file) ?? layout.outputPath(file),
    locate(output) {
      const file = (byOutput ??= new Map(files.map((each) => [movedPath(each), each]))).get(output);
      return file === undefined ? layout.locate(output) : { file, kind: 'output' };
    },
  };
}
