// For the commands that run or build the sources. Unlike the scan, they look for a module's code and not for its types.
import { dirname, isAbsolute } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { NapiResolveOptions, ResolverFactory } from 'oxc-resolver';
import { ancestors, isWithin, joinPath, withSeparators, withSlashes } from '#model';
import { Disk } from '../input/disk.js';
import type { JsonObject } from '../input/json-file.js';
import { ownerFinder, type Compilation } from '../project/compilation.js';
import { formatOf, type ModuleFormat } from '../project/module-format.js';
import { Packages, splitSpecifier, type Installation } from '../project/packages.js';
import { createResolver } from '../project/resolver-library.js';
import { defaultCompilation, TsconfigReader } from '../project/tsconfig.js';
import { aliasesFor } from './file-finder.js';
import { outputsOf } from './outputs.js';
import { PackageBuild } from './package-build.js';
import { rewrite } from './rewriting.js';

const SINTER_PACKAGES = withSlashes(fileURLToPath(new URL('../..', import.meta.url))).slice(0, -1);
const TYPESCRIPT = /\.[cm]?tsx?$/;
const DECLARATIONS = /\.d\.[cm]?ts$/;
const INSTALLED = /^(.*\/node_modules\/)((?:@[^/]+\/)?[^/.][^/]*)\//;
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
  'keepsImports' | 'emitsMetadata' | 'legacyDecorators' | 'definesFields' | 'jsx'
> {
  readonly strictNulls: boolean;
  readonly hasInterop: boolean;
  readonly format: ModuleFormat;
  /** Node itself takes it for an ES module, to which a CommonJS module's default export is all that it exports. */
  readonly isNodeModule: boolean;
  /** Its compiler turns `import()` into `require`. */
  readonly importsByRequire: boolean;
}

export interface PackageInfo {
  /** The name in its manifest. */
  readonly name: string;
  /** The name of its directory in `node_modules`, which differs for an alias. Undefined if it is not installed there. */
  readonly installedAs: string | undefined;
  readonly directory: string;
  readonly manifest: JsonObject;
}

/** It remembers what it has seen of the disk. Paths are absolute and real. */
export class CodeResolver {
  readonly #disk: Disk;
  readonly #packages: Packages;
  readonly #own: readonly Compilation[];
  readonly #plain: Compilation;
  readonly #owners = new Map<string, (path: string) => Compilation>();
  readonly #base = createResolver(AS_NODE);
  readonly #resolvers = new Map<string, ResolverFactory>();
  readonly #found = new Map<string, string | undefined>();
  readonly #packagesByDirectory = new Map<string, PackageInfo>();
  readonly #builds = new Map<string, PackageBuild>();
  #typescript: [version: number | undefined] | undefined;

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
    const { keepsImports, emitsMetadata, legacyDecorators, definesFields, jsx } = compilation;
    const [major] = (this.#typescript ??= [
      Number.parseInt(this.#packages.version(this.#disk.root, 'typescript')?.replace(/^\D+/, '') ?? '', 10) ||
        undefined,
    ]);
    const format = formatOf(path, compilation, this.#packages);
    return {
      keepsImports,
      emitsMetadata,
      legacyDecorators,
      definesFields,
      jsx,
      strictNulls: compilation.strictNulls ?? (major ?? 0) >= 6,
      hasInterop: compilation.hasInterop ?? (major ?? 6) >= 6,
      format,
      isNodeModule: formatOf(path, this.#plain, this.#packages) === 'import',
      importsByRequire: compilation.emitsCommonJs && format === 'require',
    };
  }

  /** The tsconfig that compiles a source. The file need not exist. */
  tsconfigOf(file: string): Pick<Compilation, 'configFile' | 'hasTransformers'> {
    return this.#compilationOf(withSlashes(file));
  }

  /** The file that an import leads to. From a source, that is the source of whatever the project itself builds. */
  resolve(importer: string, specifier: string, format: ModuleFormat): string | undefined {
    const path = withSlashes(importer);
    const directory = dirname(path);
    const compilation = TYPESCRIPT.test(path) ? this.#compilationOf(path) : undefined;
    const key = `${directory}\0${specifier}\0${format}\0${compilation?.configFile}`;
    if (!this.#found.has(key)) {
      let found = this.#ask(directory, specifier, format, compilation);
      if (found === undefined && !path.includes('/node_modules/')) {
        // Compiled code may still have the tsconfig's `paths`, for a hook such as tsconfig-paths to resolve.
        if (!compilation) found = this.#ask(directory, specifier, format, this.#compilationOf(path));
        found ??= this.#findUnbuilt(directory, specifier, format, this.#compilationOf(path));
      }
      this.#found.set(key, found);
    }
    return this.#found.get(key);
  }

  /** The file that Node itself would load, whatever the tsconfig says. */
  resolveAsNode(importer: string, specifier: string, format: ModuleFormat): string | undefined {
    return this.#ask(dirname(withSlashes(importer)), specifier, format, undefined);
  }

  /** The source or the declaration file in which TypeScript looks for the types of an import. */
  resolveTypes(importer: string, specifier: string): string | undefined {
    const path = withSlashes(importer);
    const format = formatOf(path, this.#plain, this.#packages);
    const isInstalled = path.includes('/node_modules/');
    const code =
      isInstalled || DECLARATIONS.test(path) ? undefined : this.resolve(importer, specifier, format);
    if (code !== undefined && TYPESCRIPT.test(code)) return code;
    const resolver = this.#resolverWith(`types ${format}`, () => ({
      conditionNames: ['types', 'node', format],
    }));
    for (const request of isInstalled
      ? [specifier]
      : rewrite(this.#compilationOf(path), dirname(path), specifier)) {
      const found = resolver.resolveDtsSync(path, request).path;
      if (found !== undefined && TYPESCRIPT.test(found)) return found;
    }
    return undefined;
  }

  packageOf(path: string): PackageInfo {
    const slashed = withSlashes(path);
    const start = dirname(slashed);
    let found = this.#packagesByDirectory.get(start);
    if (found) return found;
    // A manifest below a package's own only describes an entry point, even if it has a name.
    const [, modules, installedAs] =
      (isWithin(this.#disk.root, slashed) && !slashed.includes('/node_modules/', this.#disk.root.length)
        ? null
        : INSTALLED.exec(slashed)) ?? [];
    // Where Sinter is linked and not installed, its parts have manifests of their own.
    const { directory, name } =
      installedAs === undefined
        ? this.#packages.ownerOf(isWithin(SINTER_PACKAGES, slashed) ? dirname(SINTER_PACKAGES) : start)
        : { directory: modules! + installedAs, name: installedAs };
    const manifest = this.#packages.manifest(directory) ?? {};
    found = {
      name: typeof manifest.name === 'string' && manifest.name ? manifest.name : name,
      installedAs,
      directory: withSeparators(directory),
      manifest,
    };
    this.#packagesByDirectory.set(start, found);
    return found;
  }

  /** The package that code in `directory` gets under that name. */
  findPackage(directory: string, name: string): PackageInfo | undefined {
    const found = this.#packages.findInstalled(withSlashes(directory), name)?.real;
    return found === undefined ? undefined : this.packageOf(joinPath(found, 'package.json'));
  }

  /** The path of the package.json whose `type` applies to a file. */
  scopeOf(path: string): string | undefined {
    const scope = this.#packages.scopeOf(dirname(withSlashes(path)));
    return scope && withSeparators(joinPath(scope, 'package.json'));
  }

  /** The build of the project or of the workspace's package that has the file. Undefined for an installed package. */
  buildOf(path: string): PackageBuild | undefined {
    const { directory: native, installedAs } = this.packageOf(path);
    const directory = withSlashes(native);
    if (installedAs !== undefined || directory === dirname(SINTER_PACKAGES)) return undefined;
    let build = this.#builds.get(directory);
    if (!build) {
      const isOwn = native === this.packageOf(joinPath(this.#disk.root, 'package.json')).directory;
      const reader = new TsconfigReader(this.#disk, this.#packages);
      build = isOwn
        ? new PackageBuild(this.#disk.root, this.#own)
        : new PackageBuild(directory, reader.readPackage(directory));
      this.#builds.set(directory, build);
    }
    return build;
  }

  #ask(
    directory: string,
    specifier: string,
    format: ModuleFormat,
    compilation: Compilation | undefined,
  ): string | undefined {
    const { root } = this.#disk;
    const resolver = this.#resolverWith(`${format} ${compilation !== undefined}`, () =>
      compilation
        ? optionsForSources(format, [], { path: root, real: root }, this.#own)
        : { ...AS_NODE, conditionNames: conditionsOf(format) },
    );
    for (const request of compilation ? rewrite(compilation, directory, specifier) : [specifier]) {
      const { path } = resolver.sync(directory, request);
      if (path === undefined || DECLARATIONS.test(path)) continue;
      // A package may ship its sources beside their output.
      const isInstalledSource =
        compilation && TYPESCRIPT.test(path) && withSlashes(path).includes('/node_modules/');
      return (isInstalledSource ? this.#ask(directory, request, format, undefined) : undefined) ?? path;
    }
    return undefined;
  }

  /**
   * The source of a file of the workspace that has not been built. Node ignores `customConditions`, so they count only
   * here, where they lead to a source in the place of nothing.
   */
  #findUnbuilt(
    directory: string,
    specifier: string,
    format: ModuleFormat,
    { conditions }: Compilation,
  ): string | undefined {
    const name = isAbsolute(specifier) ? undefined : splitSpecifier(specifier)?.name;
    const { root } = this.#disk;
    const installation = (name !== undefined && this.#packages.findInstalled(directory, name)) || {
      path: root,
      real: root,
    };
    const build = this.buildOf(joinPath(installation.real, 'package.json'));
    if (!build) return undefined;
    const resolver = this.#resolverWith(JSON.stringify([format, conditions, installation]), () =>
      optionsForSources(format, conditions, installation, build.compilations),
    );
    const { path } = resolver.sync(directory, specifier);
    return path !== undefined && TYPESCRIPT.test(path) && !DECLARATIONS.test(path) ? path : undefined;
  }

  #resolverWith(key: string, options: () => NapiResolveOptions): ResolverFactory {
    let resolver = this.#resolvers.get(key);
    if (!resolver) this.#resolvers.set(key, (resolver = this.#base.cloneWithOptions(options())));
    return resolver;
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

function conditionsOf(format: ModuleFormat): string[] {
  return ['node', 'node-addons', 'module-sync', format];
}

/** The options under which a path into a package's output leads to the source of that output. */
function optionsForSources(
  format: ModuleFormat,
  conditions: readonly string[],
  installation: Installation,
  compilations: readonly Compilation[],
): NapiResolveOptions {
  return {
    ...AS_TYPESCRIPT,
    conditionNames: [...conditionsOf(format), ...conditions],
    alias: Object.fromEntries(
      outputsOf(installation, compilations)
        .filter(({ directory }) => !isWithin(directory, installation.path))
        .flatMap((output) => Object.entries(aliasesFor(output)))
        .filter(([pattern]) => !pattern.includes('*.d.')),
    ),
  };
}
