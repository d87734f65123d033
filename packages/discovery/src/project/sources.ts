import { basename, dirname } from 'node:path';
import {
  ancestors,
  isWithin,
  joinPath,
  problem,
  relativePath,
  type DiscoverySettings,
  type Problem,
} from '#model';
import type { Archive } from '../archives/archive.js';
import type { Disk } from '../input/disk.js';
import type { Packages } from './packages.js';
import { excludeTest, includeTest, type Compilation, type PathTest } from './compilation.js';
import { sourceNames } from './layout.js';
import { checkManifest } from './manifest-check.js';
import { TsconfigReader } from './tsconfig.js';
import { walkFiles, type Walk } from './walk.js';

/** The settings that choose the sources, with the exclusions' conditions already decided. */
export interface Selection extends Pick<DiscoverySettings, 'tsconfig' | 'outDir' | 'followImports'> {
  /** Whether `tsconfig.build.json` counts, if there is one. */
  readonly forBuild?: boolean | undefined;
  readonly include: readonly string[];
  readonly exclude: readonly string[];
  readonly cacheDirectory: string | undefined;
}

export interface Project {
  readonly compilations: readonly Compilation[];
  readonly archives: readonly Archive[];
  readonly problems: readonly Problem[];
  readonly warnings: readonly Problem[];
  /** Relative to the project. Those of its archives come last. */
  readonly sources: readonly string[];
  /** The declaration files that declare globals, or add to modules. Nothing imports them. */
  readonly ambient: readonly string[];
  /** Files that are included through a symbolic link: the real path, and the one that the compiler uses. */
  readonly linked: readonly (readonly [real: string, path: string])[];
}

export const TYPESCRIPT = /(?<!\.d|\.d\.[^./]+)\.[cm]?ts$|\.tsx$/;
const DECLARATIONS = /\.d\.[cm]?ts$/;
export const TEST =
  /\.(?:(?:e2e|int|integration|unit)-)?(?:test|spec)\.[^/]*$|(?:^|\/)__(?:tests|mocks)__(?:\/|$)/;

/** The sources of the package in `root`, without those of its archives. */
export async function findSources(
  disk: Disk,
  packages: Packages,
  selection: Selection,
  root: string = disk.root,
): Promise<Project> {
  const reader = new TsconfigReader(disk, packages);
  const declared = readCompilations(reader, selection, root, root === disk.root);
  const generated = new Set(declared.flatMap(({ outDir, declarationDir }) => [outDir, declarationDir]));
  generated.add(selection.cacheDirectory);

  const chosen = new Map<string, string>();
  const walked: string[] = [];
  const declarations = new Set<string>();
  const choose = (files: Map<string, string>, withTests: boolean): void => {
    for (const [real, path] of files) {
      walked.push(path);
      if (!withTests && TEST.test(relativePath(root, path))) continue;
      if (real === path || !chosen.has(real)) chosen.set(real, path);
    }
  };
  const walk = ({ base, enters, accepts }: Walk): Map<string, string> =>
    walkFiles(disk, {
      base,
      enters: (path) => !generated.has(path) && enters(path),
      accepts(path) {
        if (TYPESCRIPT.test(path)) return accepts(path);
        if (DECLARATIONS.test(path) && accepts(path)) declarations.add(path);
        return false;
      },
    });

  const compilations = declared.map((compilation) => {
    const found = walksOf(compilation).map(walk);
    if (selection.include.length === 0) for (const files of found) choose(files, false);
    if (!compilation.infersRootDir || compilation.outDir === undefined) return compilation;
    const paths = found.flatMap((files) => [...files.values()]);
    return { ...compilation, rootDirs: possibleRootDirs(compilation, paths, packages) };
  });

  let excluded: PathTest = () => false;
  let idle: string[] = [];
  if (selection.include.length + selection.exclude.length > 0) {
    const { globTest, globWalks, matchesNothing } = await import('./globs.js');
    const notCompiled = excludeTest(declared.at(-1)!.exclude);
    for (const glob of selection.include)
      for (const each of globWalks(root, glob, notCompiled))
        choose(walk(each), TEST.test(glob.replaceAll('\\', '/')));
    excluded = globTest(root, selection.exclude);
    // Without sources, as in a deployment, nothing could match.
    if (walked.length > 0)
      idle = selection.exclude.filter((glob) => matchesNothing(disk, root, glob, walked));
  }
  const kept = [...chosen].filter(([, path]) => !excluded(path));
  return {
    compilations,
    archives: [],
    problems: [...checkManifest(disk, packages, root), ...reader.problems],
    warnings: reader.warnings.concat(
      idle.map((glob) =>
        problem(
          'unmatched-exclusion',
          `discovery.exclude has ${JSON.stringify(glob)}, which matches no file.\nCorrect or remove it. A pattern is relative to the project, as in "src/fakes" or "**/*.fake.ts".`,
        ),
      ),
    ),
    sources: kept.map(([, path]) => relativePath(disk.root, path)),
    ambient: [...declarations]
      .filter((path) => !excluded(path) && isAmbient(disk, path))
      .map((path) => relativePath(disk.root, path)),
    linked: kept.filter(([real, path]) => real !== path),
  };
}

function isAmbient(disk: Disk, path: string): boolean {
  // A compiler may have written it beside its source.
  const text = sourceNames(path).some((source) => disk.isFile(source)) ? undefined : disk.text(path);
  return (
    text !== undefined &&
    (/\bdeclare\s+(?:global\b|module\s*['"])/.test(text) || !/^(?:import|export)\b/m.test(text))
  );
}

function readCompilations(
  reader: TsconfigReader,
  { tsconfig, outDir, forBuild }: Selection,
  root: string,
  isProject: boolean,
): Compilation[] {
  if (!isProject) return reader.readPackage(root);
  const compilations =
    tsconfig === undefined && forBuild ? reader.readBuild(root) : reader.read(root, tsconfig);
  if (outDir === undefined) return compilations;
  // A tool that chooses the output may choose its root too.
  const moved = { outDir: joinPath(root, outDir.replaceAll('\\', '/')), noEmit: false, infersRootDir: true };
  return compilations.map((each) =>
    each.directory === compilations.at(-1)!.directory ? { ...each, ...moved } : each,
  );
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
function possibleRootDirs(
  { directory, rootDirs }: Compilation,
  paths: readonly string[],
  packages: Packages,
): string[] {
  const common =
    [...ancestors(paths[0] === undefined ? directory : dirname(paths[0]))].find((ancestor) =>
      paths.every((path) => isWithin(ancestor, path)),
    ) ?? directory;
  const major = /\d+/.exec(packages.version(directory, 'typescript') ?? '')?.[0];
  const likely = major !== undefined && Number(major) < 6 ? [common, directory] : [directory, common];
  const src = joinPath(directory, 'src');
  return [...new Set([...likely, ...rootDirs, ...(paths.some((path) => isWithin(src, path)) ? [src] : [])])];
}
