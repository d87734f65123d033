import { isWithin } from '#model';

export const BUILD_CONFIG = 'tsconfig.build.json';

/** A tsconfig glob, split where its wildcards start. `glob` is empty if it has none. */
export interface Pattern {
  readonly base: string;
  readonly glob: string;
}

/** What discovery needs of one tsconfig, with `extends` applied. Paths are absolute. */
export interface Compilation {
  /** It need not exist. */
  readonly configFile: string;
  readonly directory: string;
  readonly files: readonly string[];
  readonly include: readonly Pattern[];
  readonly exclude: readonly Pattern[];
  /** `rootDir`, or if it is not set, what compilers may take for it: the likeliest first. */
  readonly rootDirs: readonly string[];
  readonly infersRootDir: boolean;
  readonly outDir: string | undefined;
  readonly declarationDir: string | undefined;
  readonly noEmit: boolean;
  readonly declarationsOnly: boolean;
  /** Its `target` leaves standard decorators in the output. */
  readonly keepsDecorators: boolean;
  /** Whether its `module` says what the output is, whatever the `type` of the package. */
  readonly emitsCommonJs: boolean;
  readonly emitsEsModules: boolean;
  readonly preservesJsx: boolean;
  readonly baseUrl: string | undefined;
  readonly paths: readonly (readonly [pattern: string, targets: readonly string[]])[];
  /** The tsconfig's `rootDirs`, which relative imports see as one directory. */
  readonly mergedDirs: readonly string[];
  readonly moduleSuffixes: readonly string[] | undefined;
  /** It, or a tsconfig that it extends or refers to, is in UTF-16. */
  readonly hasUtf16: boolean;
  readonly conditions: readonly string[];
  /** Imports stay in the output even if they are only used as types. */
  readonly keepsImports: boolean;
  readonly emitsMetadata: boolean;
  readonly legacyDecorators: boolean;
  /** Class fields are defined, and not assigned. */
  readonly definesFields: boolean;
  /** These two are undefined where the default applies, which TypeScript 6 has changed. */
  readonly strictNulls: boolean | undefined;
  readonly hasInterop: boolean | undefined;
  /** It names transformers, which ts-patch runs. */
  readonly hasTransformers: boolean;
  readonly jsx: {
    readonly automatic: boolean;
    readonly source?: string;
    readonly factory?: string;
    readonly fragment?: string;
  };
}

export type PathTest = (path: string) => boolean;

const VISIBLE = '(?!\\.|(?:node_modules|bower_components|jspm_packages)(?:/|$))';

function patternSource({ base, glob }: Pattern, guard: string): string {
  const escape = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  let source = escape(base);
  for (const segment of glob ? glob.split('/') : []) {
    if (segment === '**') source += `(?:/${guard}[^/]+)*`;
    else {
      const body = escape(segment).replaceAll('\\*', '[^/]*').replaceAll('\\?', '[^/]');
      source += `/${/^[*?]/.test(segment) ? guard : ''}${body}`;
    }
  }
  return source;
}

function anyOf(patterns: readonly Pattern[], guard: string, end: string): PathTest {
  if (patterns.length === 0) return () => false;
  const expression = new RegExp(`^(?:${patterns.map((each) => patternSource(each, guard)).join('|')})${end}`);
  return (path) => expression.test(path);
}

/** As in TypeScript, a wildcard in `include` skips hidden names and package directories. */
export function includeTest(patterns: readonly Pattern[]): PathTest {
  return anyOf(patterns, VISIBLE, '$');
}

/** An `exclude` that matches a directory excludes all that is below it. */
export function excludeTest(patterns: readonly Pattern[]): PathTest {
  return anyOf(patterns, '', '(?:/|$)');
}

/** Finds the compilation that a file belongs to. Referenced ones must come before those that refer to them. */
export function ownerFinder(compilations: readonly Compilation[]): (path: string) => Compilation {
  const main = compilations.at(-1)!;
  if (compilations.length === 1) return () => main;
  const candidates = compilations
    .filter(({ files, include }) => files.length + include.length > 0)
    .sort((a, b) => Number(a.noEmit) - Number(b.noEmit));
  const tests = candidates.map(({ files, include, exclude }): PathTest => {
    const [listed, included, excluded] = [new Set(files), includeTest(include), excludeTest(exclude)];
    return (path) => listed.has(path) || (included(path) && !excluded(path));
  });
  const deepestFirst = candidates.toSorted((a, b) => b.directory.length - a.directory.length);
  return (path) =>
    candidates[tests.findIndex((test) => test(path))] ??
    deepestFirst.find(({ directory }) => isWithin(directory, path)) ??
    main;
}
