// For the commands that run or build the sources. Unlike the scan, they look for a module's code and not for its types.
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { NapiResolveOptions, ResolverFactory } from 'oxc-resolver';
import { Disk } from '../input/disk.js';
import type { JsonObject } from '../input/json-file.js';
import { ancestors, isWithin, joinPath, withSeparators, withSlashes } from '../input/paths.js';
import { ownerFinder, type Compilation } from '../project/compilation.js';
import { formatOf, type ModuleFormat } from '../project/module-format.js';
import { Packages } from '../project/packages.js';
import { createResolver } from '../project/resolver-library.js';
import { defaultCompilation, TsconfigReader } from '../project/tsconfig.js';
import { aliasesFor } from './file-finder.js';
import { outputsOf } from './outputs.js';
import { rewrite } from './rewriting.js';

const SINTER_PACKAGES = withSlashes(fileURLToPath(new URL('../..', import.meta.url))).slice(0, -1);
const TYPESCRIPT = /\.[cm]?tsx?$/;
const AS_NODE: NapiResolveOptions = { extensions: ['.js', '.json', '.node'], nodePath: false };
const AS_TYPESCRIPT: NapiResolveOptions = {
  extensions: ['.ts', '.tsx', '.js', '.jsx', '.json', '.node'],
  extensionAlias: {
    '.js': ['.ts', '.tsx', '.js'],
    '.jsx': ['.tsx', '.jsx'],
    '.mjs': ['.mts', '.mjs'],
    '.cjs': ['.cts', '.cjs'],
  },
  nodePath: false,
};

/** How a file is to be compiled. */
export interface Dialect extends Pick<
  Compilation,
  'keepsImports' | 'emitsMetadata' | 'legacyDecorators' | 'definesFields' | 'strictNulls' | 'jsx'
> {
  readonly format: ModuleFormat;
  /** Node itself takes it for an ES module, to which a CommonJS module's default export is all that it exports. */
  readonly isNodeModule: boolean;
}

/** It remembers what it has seen of the disk. Paths are absolute and real. */
export class CodeResolver {
  readonly #disk: Disk;
  readonly #packages: Packages;
  readonly #own: readonly Compilation[];
  readonly #plain: Compilation;
  readonly #owners = new Map<string, (path: string) => Compilation>();
  readonly #base = createResolver(AS_NODE);
  readonly #resolvers = new Map<Compilation | undefined, Partial<Record<ModuleFormat, ResolverFactory>>>();
  readonly #found = new Map<string, string | undefined>();

  constructor(root: string, tsconfig?: string) {
    this.#disk = new Disk(withSlashes(root), []);
    this.#packages = new Packages(this.#disk);
    this.#own = new TsconfigReader(this.#disk, this.#packages).read(this.#disk.root, tsconfig);
    this.#owners.set(this.#disk.root, ownerFinder(this.#own));
    this.#plain = defaultCompilation(this.#disk.root);
  }

  /** The directories that the project's compiler writes to. */
  get outputs(): string[] {
    return this.#own.flatMap(({ outDir }) => (outDir === undefined ? [] : withSeparators(outDir)));
  }

  dialectOf(file: string): Dialect {
    const path = withSlashes(file);
    const compilation = /\.(?:[cm]?ts|[jt]sx)$/.test(path) ? this.#compilationOf(path) : this.#plain;
    const { keepsImports, emitsMetadata, legacyDecorators, definesFields, strictNulls, jsx } = compilation;
    const format = formatOf(path, compilation, this.#packages);
    const isNodeModule = formatOf(path, this.#plain, this.#packages) === 'import';
    return {
      keepsImports,
      emitsMetadata,
      legacyDecorators,
      definesFields,
      strictNulls,
      jsx,
      format,
      isNodeModule,
    };
  }

  /** The file that an import leads to. From a source, that is the source of whatever the project itself builds. */
  resolve(importer: string, specifier: string, format: ModuleFormat): string | undefined {
    const path = withSlashes(importer);
    const directory = dirname(path);
    const compilation = TYPESCRIPT.test(path) ? this.#compilationOf(path) : undefined;
    const key = `${directory}\0${specifier}\0${format}\0${compilation?.configFile}`;
    if (!this.#found.has(key)) {
      const found =
        this.#ask(directory, specifier, format, compilation) ??
        (compilation || path.includes('/node_modules/')
          ? undefined
          : this.#ask(directory, specifier, format, this.#compilationOf(path)));
      this.#found.set(key, found);
    }
    return this.#found.get(key);
  }

  packageOf(path: string): { name: string; directory: string; manifest: JsonObject } {
    const slashed = withSlashes(path);
    // Where Sinter is linked and not installed, its parts have manifests of their own.
    const { name, directory } = this.#packages.ownerOf(
      isWithin(SINTER_PACKAGES, slashed) ? dirname(SINTER_PACKAGES) : dirname(slashed),
    );
    return { name, directory: withSeparators(directory), manifest: this.#packages.manifest(directory) ?? {} };
  }

  /** The directory of the package that code in `directory` gets under that name. */
  findPackage(directory: string, name: string): string | undefined {
    const found = this.#packages.findInstalled(withSlashes(directory), name)?.real;
    return found && withSeparators(found);
  }

  #ask(
    directory: string,
    specifier: string,
    format: ModuleFormat,
    compilation: Compilation | undefined,
  ): string | undefined {
    const resolver = this.#resolverFor(compilation, format);
    for (const request of compilation ? rewrite(compilation, directory, specifier) : [specifier]) {
      const { path } = resolver.sync(directory, request);
      if (path === undefined || /\.d\.[cm]?ts$/.test(path)) continue;
      // A package may ship its sources beside their output.
      const isInstalledSource =
        compilation && TYPESCRIPT.test(path) && withSlashes(path).includes('/node_modules/');
      return (isInstalledSource ? this.#ask(directory, request, format, undefined) : undefined) ?? path;
    }
    return undefined;
  }

  #resolverFor(compilation: Compilation | undefined, format: ModuleFormat): ResolverFactory {
    let byFormat = this.#resolvers.get(compilation);
    if (!byFormat) this.#resolvers.set(compilation, (byFormat = {}));
    const { root } = this.#disk;
    return (byFormat[format] ??= this.#base.cloneWithOptions({
      ...(compilation ? AS_TYPESCRIPT : AS_NODE),
      conditionNames: ['node', 'node-addons', 'module-sync', format, ...(compilation?.conditions ?? [])],
      alias: Object.fromEntries(
        outputsOf({ path: root, real: root }, compilation ? this.#own : [])
          .filter(({ directory }) => !isWithin(directory, root))
          .flatMap((output) => Object.entries(aliasesFor(output)))
          .filter(([pattern]) => !pattern.includes('*.d.')),
      ),
    }));
  }

  /** A file outside the project, or in another package, goes by the nearest tsconfig. */
  #compilationOf(path: string): Compilation {
    const { root } = this.#disk;
    const directory = dirname(path);
    const isOwn =
      isWithin(root, path) &&
      this.#packages.ownerOf(directory).directory === this.#packages.ownerOf(root).directory;
    const home = isOwn
      ? root
      : ([...ancestors(directory)].find(
          (each) => !isWithin(each, root) && this.#disk.text(joinPath(each, 'tsconfig.json')) !== undefined,
        ) ?? root);
    let ownerOf = this.#owners.get(home);
    if (!ownerOf)
      this.#owners.set(
        home,
        (ownerOf = ownerFinder(new TsconfigReader(this.#disk, this.#packages).read(home))),
      );
    return ownerOf(path);
  }
}
