import { dirname } from 'node:path';
import { joinPath, problem, relativePath, withSlashes, type Problem } from '#model';
import type { Disk } from '../input/disk.js';
import { asObject, asStrings, type JsonObject } from '../input/json-file.js';
import { parseSettings } from '../input/lenient-json.js';
import { createResolver } from './resolver-library.js';
import { splitSpecifier, type Packages } from './packages.js';
import { possibleEntries } from './import-targets.js';
import { BUILD_CONFIG, type Compilation, type Pattern } from './compilation.js';

/** A setting, and the directory of the tsconfig that gave it, which its paths are relative to. */
interface Setting {
  readonly value: unknown;
  readonly directory: string;
}

type Settings = Map<string, Setting>;

/** Reads tsconfig files through `Disk`, so that the index depends on every file of an `extends` chain. */
export class TsconfigReader {
  readonly problems: Problem[] = [];
  readonly warnings: Problem[] = [];
  readonly #disk: Disk;
  readonly #packages: Packages;
  #hasUtf16 = false;

  constructor(disk: Disk, packages: Packages) {
    this.#disk = disk;
    this.#packages = packages;
  }

  /** The directory's compilation, last, after those that it refers to. No `tsconfig.json` counts as an empty one. */
  read(directory: string, configFile = 'tsconfig.json'): Compilation[] {
    const compilations: Compilation[] = [];
    const seen = new Set<string>();
    const visit = (path: string): void => {
      if (seen.has(path)) return;
      seen.add(path);
      const json = this.#parse(path);
      for (const reference of Array.isArray(json.references) ? json.references : []) {
        const name = String(asObject(reference)?.path);
        const target = joinPath(dirname(path), name);
        const found = this.#firstFile([joinPath(target, 'tsconfig.json'), target]);
        if (found) visit(found);
        else
          this.#report(path, `refers to '${name}', which has no tsconfig. Correct or remove the reference.`);
      }
      const settings = this.#settings(path, json, [path]);
      compilations.push(toCompilation(path, settings, this.#hasUtf16));
    };
    const path = joinPath(directory, configFile);
    if (configFile !== 'tsconfig.json' && this.#disk.text(path) === undefined)
      this.#report(path, 'does not exist. Correct discovery.tsconfig, which is relative to the project.');
    visit(path);
    return compilations;
  }

  /** The same, with `tsconfig.build.json` in the place of `tsconfig.json` if it compiles whole directories to JavaScript. */
  readBuild(directory: string): Compilation[] {
    const plain = this.read(directory);
    if (this.#disk.text(joinPath(directory, BUILD_CONFIG)) === undefined) return plain;
    const reader = new TsconfigReader(this.#disk, this.#packages);
    const build = reader.read(directory, BUILD_CONFIG);
    const { noEmit, declarationsOnly, include } = build.at(-1)!;
    // The build may not use it at all.
    this.warnings.push(
      ...reader.problems.filter(({ message }) => !this.problems.some((known) => known.message === message)),
    );
    if (noEmit || declarationsOnly || include.length === 0 || reader.problems.length > 0) return plain;
    // A tsconfig does not inherit references.
    const referenced = plain
      .slice(0, -1)
      .filter((each) => !build.some(({ configFile }) => configFile === each.configFile));
    return [...referenced, ...build];
  }

  /** The same for another package, whose build the project imports. */
  readPackage(directory: string): Compilation[] {
    const plain = this.read(directory);
    return plain.some(({ outDir, noEmit }) => outDir !== undefined && !noEmit)
      ? plain
      : this.readBuild(directory);
  }

  #parse(path: string): JsonObject {
    const { value, error } = parseSettings(this.#disk.text(path) ?? '{}');
    this.#hasUtf16 ||= this.#disk.isUtf16(path);
    const json = asObject(value);
    if (error) this.#report(path, `is not valid JSON: ${error.reason}. Correct the syntax.`, error);
    else if (!json) this.#report(path, 'does not hold an object. Write its settings between { and }.');
    // Without its settings there is no telling which files are sources, so none are.
    return json ?? { files: [] };
  }

  #settings(path: string, json: JsonObject, chain: readonly string[]): Settings {
    const directory = dirname(path);
    const settings: Settings = new Map();
    for (const name of asStrings([json.extends].flat())!) {
      const base = this.#findBase(directory, name);
      if (!base) {
        this.#report(
          path,
          `extends '${name}', which does not exist. Correct the path, or install the package.`,
        );
      } else if (chain.includes(base)) {
        this.#report(path, `extends itself through '${name}'. Remove one \`extends\` of the loop.`);
      } else {
        const inherited = this.#settings(base, this.#parse(base), [...chain, base]);
        for (const [key, setting] of inherited) settings.set(key, setting);
      }
    }
    const { files, include, exclude } = json;
    for (const [key, value] of Object.entries({
      ...asObject(json.compilerOptions),
      files,
      include,
      exclude,
    })) {
      if (value !== undefined) settings.set(key, { value, directory });
    }
    return settings;
  }

  #findBase(directory: string, name: string): string | undefined {
    if (/^(?:\.\.?(?:[/\\]|$)|\/|\w:)/.test(name)) {
      const path = joinPath(directory, name);
      return this.#firstFile([path, `${path}.json`]);
    }
    const specifier = splitSpecifier(name);
    const home = specifier && this.#packages.findInstalled(directory, specifier.name)?.real;
    if (!home) return undefined;
    const manifest = this.#packages.manifest(home) ?? {};
    const { subpath } = specifier;
    if (manifest.exports !== undefined) {
      for (const entry of possibleEntries(manifest, subpath)) this.#disk.follow(joinPath(home, entry));
      const options = { conditionNames: ['types', 'require', 'node'], nodePath: false };
      const { path } = createResolver(options).sync(directory, name);
      if (path?.endsWith('.json')) return withSlashes(path);
    }
    const targets = [
      ...(subpath === '.' ? asStrings([manifest.tsconfig])! : [subpath, `${subpath}.json`]),
      `${subpath}/tsconfig.json`,
    ];
    return this.#firstFile(
      targets.filter((each) => each.endsWith('.json')).map((each) => joinPath(home, each)),
    );
  }

  #firstFile(paths: readonly string[]): string | undefined {
    return paths.find((path) => this.#disk.text(path) !== undefined);
  }

  #report(path: string, complaint: string, position?: { line: number; column: number }): void {
    const file = relativePath(this.#disk.root, path);
    const message = `${file} ${complaint}`;
    if (this.problems.some((known) => known.message === message)) return;
    this.problems.push(problem('invalid-tsconfig', message, { file, ...position }));
  }
}

/** The compilation of a directory whose tsconfig, if it has one, does not apply. */
export function defaultCompilation(directory: string): Compilation {
  return toCompilation(joinPath(directory, 'package.json'), new Map(), false);
}

function toCompilation(configFile: string, settings: Settings, hasUtf16: boolean): Compilation {
  const directory = dirname(configFile);
  const value = (key: string): unknown => settings.get(key)?.value;
  const is = (key: string, word: string): boolean => String(value(key)).toLowerCase() === word;
  const anchor = (text: string, from: string): [from: string, text: string] =>
    text.startsWith('${configDir}')
      ? [directory, `.${text.slice('${configDir}'.length)}`]
      : [from, text.replaceAll('\\', '/')];
  const anchored = (key: string): [string, string][] | undefined =>
    asStrings(value(key))?.map((text) => anchor(text, settings.get(key)!.directory));
  const path = (key: string): string | undefined => {
    const text = value(key);
    return typeof text === 'string' ? joinPath(...anchor(text, settings.get(key)!.directory)) : undefined;
  };

  const files = anchored('files')?.map(([from, text]) => joinPath(from, text));
  const include = anchored('include') ?? (files ? [] : [[directory, '.']]);
  const baseUrl = path('baseUrl');
  const rootDir = path('rootDir');
  return {
    configFile,
    directory,
    files: files ?? [],
    include: include.map(([from, text]) =>
      toPattern(from, namesDirectory(text) ? `${text || '.'}/**/*` : text),
    ),
    exclude: anchored('exclude')?.map(([from, text]) => toPattern(from, text)) ?? [],
    rootDirs: [rootDir ?? directory],
    infersRootDir: rootDir === undefined && value('composite') !== true,
    outDir: path('outDir'),
    declarationDir: path('declarationDir'),
    noEmit: value('noEmit') === true,
    declarationsOnly: value('emitDeclarationOnly') === true,
    keepsDecorators: is('target', 'esnext') && value('experimentalDecorators') !== true,
    emitsCommonJs: is('module', 'commonjs'),
    emitsEsModules: /^(?:es|preserve)/i.test(String(value('module'))),
    preservesJsx: value('jsx') === 'preserve',
    baseUrl,
    paths: Object.entries(asObject(value('paths')) ?? {}).map(([pattern, targets]) => [
      pattern,
      (asStrings(targets) ?? []).map((text) =>
        joinPath(...anchor(text, baseUrl ?? settings.get('paths')!.directory)),
      ),
    ]),
    mergedDirs: anchored('rootDirs')?.map(([from, text]) => joinPath(from, text)) ?? [],
    moduleSuffixes: asStrings(value('moduleSuffixes')),
    hasUtf16,
    conditions: asStrings(value('customConditions')) ?? [],
    keepsImports: value('verbatimModuleSyntax') === true || value('preserveValueImports') === true,
    emitsMetadata: value('emitDecoratorMetadata') === true,
    legacyDecorators: value('experimentalDecorators') === true,
    definesFields:
      (value('useDefineForClassFields') ?? !/^es(?:\d|201\d|202[01])$/i.test(String(value('target')))) ===
      true,
    strictNulls: (value('strictNullChecks') ?? value('strict')) as boolean | undefined,
    hasInterop:
      (value('esModuleInterop') as boolean | undefined) ?? (is('module', 'commonjs') ? undefined : true),
    hasTransformers: [value('plugins')].flat().some((each) => asObject(each)?.transform !== undefined),
    jsx: {
      automatic: !is('jsx', 'react'),
      source: value('jsxImportSource') as string | undefined,
      factory: value('jsxFactory') as string | undefined,
      fragment: value('jsxFragmentFactory') as string | undefined,
    },
  };
}

function namesDirectory(text: string): boolean {
  return /(?:^|\/)(?:[^/.*?]*|\.\.?)$/.test(text);
}

function toPattern(directory: string, text: string): Pattern {
  const segments = text.split('/');
  const firstWildcard = segments.findIndex((segment) => /[*?]/.test(segment));
  const glob = firstWildcard < 0 ? [] : segments.splice(firstWildcard);
  return { base: joinPath(directory, segments.join('/')), glob: glob.filter(Boolean).join('/') };
}
