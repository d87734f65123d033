import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import {
  ancestors,
  isWithin,
  joinPath,
  relativePath,
  withSeparators,
  withSlashes,
  type Layout,
} from '#model';
import { statOf } from '../input/stamp.js';
import { ownerFinder, type Compilation } from './compilation.js';

const SOURCE = /\.(?:[cm]?ts|tsx)$/;
const OUTPUT = /\.(?:[cm]?js|jsx)$/;

/** The TypeScript files that compile to a JavaScript or declaration file of this name. */
export function sourceNames(path: string): string[] {
  const match = /\.(?:([cm]?)js|d\.([cm]?)ts|jsx)$/.exec(path);
  if (!match) return [];
  const stem = path.slice(0, match.index);
  const format = match[1] ?? match[2];
  if (format === undefined) return [`${stem}.tsx`];
  return format ? [`${stem}.${format}ts`] : [`${stem}.ts`, `${stem}.tsx`];
}

function outputName(path: string, { preservesJsx }: Compilation): string {
  if (path.endsWith('.tsx')) return path.slice(0, -3) + (preservesJsx ? 'jsx' : 'js');
  return path.endsWith('ts') ? `${path.slice(0, -2)}js` : path;
}

export function createLayout(root: string, compilations: readonly Compilation[]): Layout {
  const base = withSlashes(root);
  const ownerOf = ownerFinder(compilations);
  const confirmedRootDirs = new Map<Compilation, string>();

  const aliased = ({ paths }: Compilation): string[] =>
    paths.flatMap(([, targets]) => targets.map((target) => dirname(target.split('*')[0]! + '_')));
  const homes = [
    ...new Set([
      base,
      ...compilations.flatMap((each) => [each.directory, ...each.rootDirs, ...aliased(each)]),
    ]),
  ].filter((home) => home === base || !home.slice(base.length).includes('/node_modules'));

  function twinOf(source: string): string | undefined {
    const owner = ownerOf(source);
    const { outDir, rootDirs } = owner;
    if (outDir === undefined) return owner.noEmit ? undefined : outputName(source, owner);
    const under = (rootDir: string): string =>
      outputName(joinPath(outDir, relativePath(rootDir, source)), owner);
    const known = !owner.infersRootDir ? rootDirs[0] : confirmedRootDirs.get(owner);
    if (known !== undefined && isWithin(known, source)) return under(known);
    // Compilers disagree about a missing `rootDir`, and leave old output behind. The latest twin is the present build's.
    const possible = rootDirs.filter((rootDir) => isWithin(rootDir, source));
    // TypeScript 5 also counts the files that sources import, which may lie above the project.
    const above = owner.infersRootDir ? [...ancestors(owner.directory)].slice(1) : [];
    const [confirmed] = [...possible, ...above.filter((rootDir) => isWithin(rootDir, source))]
      .map((rootDir) => ({ rootDir, written: statOf(under(rootDir))?.mtimeMs }))
      .filter(({ written }) => written !== undefined)
      .sort((a, b) => b.written! - a.written!)
      .map(({ rootDir }) => rootDir);
    if (confirmed !== undefined) confirmedRootDirs.set(owner, confirmed);
    const rootDir = confirmed ?? possible[0];
    return rootDir === undefined ? undefined : under(rootDir);
  }

  function isInProject(path: string): boolean {
    return homes.some(
      (directory) =>
        isWithin(directory, path) && !/(?:^|\/)node_modules\//.test(path.slice(directory.length)),
    );
  }

  function sourceOf(output: string): string | undefined {
    const candidates = compilations
      .filter(({ outDir }) => outDir !== undefined && isWithin(outDir, output))
      .sort((a, b) => b.outDir!.length - a.outDir!.length)
      .flatMap(({ outDir, rootDirs, infersRootDir, directory }) =>
        [...rootDirs, ...(infersRootDir ? ancestors(directory) : [])].map((dir) =>
          joinPath(dir, relativePath(outDir!, output)),
        ),
      );
    const beside = isInProject(output) ? sourceNames(output) : [];
    const names =
      candidates.length > 0
        ? candidates.flatMap(sourceNames)
        : beside.filter((name) => ownerOf(name).outDir === undefined);
    return names.find((name) => existsSync(name)) ?? names[0];
  }

  return {
    root,
    sourcePath: (file) => withSeparators(joinPath(base, file)),
    outputPath(file) {
      const twin = twinOf(joinPath(base, file));
      return twin && withSeparators(twin);
    },
    compiledTogether: (file, other) => ownerOf(joinPath(base, file)) === ownerOf(joinPath(base, other)),
    emitOf(file) {
      const { configFile, keepsDecorators, emitsMetadata, emitsCommonJs, noEmit, declarationsOnly } = ownerOf(
        joinPath(base, file),
      );
      return noEmit || declarationsOnly
        ? undefined
        : { configFile: relativePath(base, configFile), keepsDecorators, emitsMetadata, emitsCommonJs };
    },
    locate(absolute) {
      const path = withSlashes(absolute);
      if (SOURCE.test(path)) {
        return isInProject(path) ? { file: relativePath(base, path), kind: 'source' } : undefined;
      }
      const source = OUTPUT.test(path) ? sourceOf(path) : undefined;
      return source === undefined ? undefined : { file: relativePath(base, source), kind: 'output' };
    },
  };
}
