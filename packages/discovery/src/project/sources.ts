import { basename, dirname } from 'node:path';
import type { Problem } from '#model';
import type { Archive } from '../archives/archive.js';
import type { Disk } from '../input/disk.js';
import type { Packages } from './packages.js';
import { excludeTest, includeTest, type Compilation, type PathTest } from './compilation.js';
import { checkManifest } from './manifest-check.js';
import { ancestors, isWithin, joinPath, relativePath } from '../input/paths.js';
import { TsconfigReader } from './tsconfig.js';
import { walkFiles, type Walk } from './walk.js';

/** The settings that choose the sources, with the exclusions' conditions already decided. */
export interface Selection {
  readonly include: readonly string[];
  readonly exclude: readonly string[];
  readonly cacheDirectory: string | undefined;
}

export interface Project {
  readonly compilations: readonly Compilation[];
  readonly archives: readonly Archive[];
  readonly problems: readonly Problem[];
  /** Relative to the project. Those of its archives come last. */
  readonly sources: readonly string[];
  /** Files that are included through a symbolic link: the real path, and the one that the compiler uses. */
  readonly linked: readonly (readonly [real: string, path: string])[];
}

const TYPESCRIPT = /(?<!\.d|\.d\.[^./]+)\.[cm]?ts$|\.tsx$/;
const TEST = /\.(?:test|spec)\.[^/]*$|(?:^|\/)__tests__(?:\/|$)/;

/** The sources of the package in `root`, without those of its archives. */
export async function findSources(
  disk: Disk,
  packages: Packages,
  selection: Selection,
  root: string = disk.root,
): Promise<Project> {
  const reader = new TsconfigReader(disk, packages);
  const declared = reader.read(root);
  const generated = new Set(declared.flatMap(({ outDir, declarationDir }) => [outDir, declarationDir]));
  generated.add(selection.cacheDirectory);

  const chosen = new Map<string, string>();
  const choose = (files: Map<string, string>, withTests: boolean): void => {
    for (const [real, path] of files) {
      if (!withTests && TEST.test(relativePath(root, path))) continue;
      if (real === path || !chosen.has(real)) chosen.set(real, path);
    }
  };
  const walk = ({ base, enters, accepts }: Walk): Map<string, string> =>
    walkFiles(disk, {
      base,
      enters: (path) => !generated.has(path) && enters(path),
      accepts: (path) => TYPESCRIPT.test(path) && accepts(path),
    });

  const compilations = declared.map((compilation) => {
    const found = walksOf(compilation).map(walk);
    if (selection.include.length === 0) for (const files of found) choose(files, false);
    if (!compilation.infersRootDir || compilation.outDir === undefined) return compilation;
    const paths = found.flatMap((files) => [...files.values()]);
    return { ...compilation, rootDirs: possibleRootDirs(compilation.directory, paths, packages) };
  });

  let excluded: PathTest = () => false;
  if (selection.include.length + selection.exclude.length > 0) {
    const { globTest, globWalk } = await import('./globs.js');
    const notCompiled = excludeTest(declared.at(-1)!.exclude);
    for (const glob of selection.include) choose(walk(globWalk(root, glob, notCompiled)), TEST.test(glob));
    excluded = globTest(root, selection.exclude);
  }
  const kept = [...chosen].filter(([, path]) => !excluded(path));
  return {
    compilations,
    archives: [],
    problems: [...checkManifest(disk, packages, root), ...reader.problems],
    sources: kept.map(([, path]) => relativePath(disk.root, path)),
    linked: kept.filter(([real, path]) => real !== path),
  };
}

function walksOf({ files, include, exclude }: Compilation): Walk[] {
  const excluded = excludeTest(exclude);
  const listed = files.map((base): Walk => ({ base, enters: () => false, accepts: (path) => path === base }));
  const matched = include.map(({ base, glob }): Walk => {
    const included = includeTest([{ base, glob }]);
    const depth = glob.includes('**') ? Infinity : glob.split('/').length;
    const namesHidden = /(?:^|\/)\./.test(glob);
    return {
      base,
      enters: (path) =>
        (namesHidden || !basename(path).startsWith('.')) &&
        relativePath(base, path).split('/').length < depth &&
        !excluded(path),
      accepts: (path) => included(path) && !excluded(path),
    };
  });
  return [...listed, ...matched];
}

/**
 * TypeScript 5 takes the directory that all inputs share; 6 and later take the tsconfig's. A build
 * with a narrower tsconfig, or with another compiler, usually starts at `src`.
 */
function possibleRootDirs(directory: string, paths: readonly string[], packages: Packages): string[] {
  const common =
    [...ancestors(paths[0] === undefined ? directory : dirname(paths[0]))].find((ancestor) =>
      paths.every((path) => isWithin(ancestor, path)),
    ) ?? directory;
  const major = /\d+/.exec(packages.version(directory, 'typescript') ?? '')?.[0];
  const likely = major !== undefined && Number(major) < 6 ? [common, directory] : [directory, common];
  const src = joinPath(directory, 'src');
  return [...new Set(paths.some((path) => isWithin(src, path)) ? [...likely, src] : likely)];
}
