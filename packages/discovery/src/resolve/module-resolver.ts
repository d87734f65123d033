// Resolves specifiers as TypeScript does. A resolver library would not do here: the index must know
// every path that was tried in vain, and a target in an `outDir` must lead to its source, built or not.
import { isBuiltin } from 'node:module';
import { dirname, isAbsolute } from 'node:path';
import type { Disk } from '../cache/disk.js';
import { asStrings } from '../input/json-file.js';
import { ownerFinder, type Compilation } from '../project/compilation.js';
import { sourceNames } from '../project/layout.js';
import { isWithin, joinPath, relativePath } from '../project/paths.js';
import type { Project } from '../project/sources.js';
import { TsconfigReader } from '../project/tsconfig.js';
import { SINTER, type FileContext, type Resolution } from './file-context.js';
import { exportTargets, mapTargets, matchPattern } from './package-maps.js';
import { splitSpecifier, type Packages } from './packages.js';

const CONDITIONS = ['types', 'node', 'import', 'require'];
const EXTENSIONS = ['.ts', '.tsx', '.d.ts', '.js', '.jsx'];
const RELATIVE = /^\.\.?(?:\/|$)/;
const JAVASCRIPT = /\.([cm]?)jsx?$/;

/** The tsconfigs that govern a package. */
interface Build {
  readonly compilations: readonly Compilation[];
  readonly ownerOf: (path: string) => Compilation;
}

export class ModuleResolver {
  readonly #disk: Disk;
  readonly #packages: Packages;
  readonly #sources: ReadonlySet<string>;
  readonly #linked: ReadonlyMap<string, string>;
  readonly #project: Build;
  readonly #workspaceBuilds = new Map<string, Build>();
  readonly #known = new Map<Compilation, Map<string, Map<string, Resolution>>>();

  constructor(disk: Disk, packages: Packages, { compilations, sources, linked }: Project) {
    this.#disk = disk;
    this.#packages = packages;
    this.#sources = new Set(sources);
    this.#linked = new Map(linked);
    this.#project = { compilations, ownerOf: ownerFinder(compilations) };
  }

  contextOf(file: string, specifiers: readonly string[]): FileContext {
    const path = joinPath(this.#disk.root, file);
    const directory = dirname(path);
    const isSource = this.#sources.has(file);
    const owner = this.#packages.ownerOf(directory);
    const compilation = (isSource ? this.#project : this.#buildOf(owner.directory)).ownerOf(path);

    let directories = this.#known.get(compilation);
    if (!directories) this.#known.set(compilation, (directories = new Map()));
    let known = directories.get(directory);
    if (!known) directories.set(directory, (known = new Map()));
    const resolutions = specifiers.map((specifier) => {
      let resolution = known.get(specifier);
      if (!resolution) known.set(specifier, (resolution = this.#resolve(directory, specifier, compilation)));
      return resolution;
    });
    return {
      isSource,
      package: owner.name,
      pathInPackage: relativePath(owner.directory, path),
      keepsImports: compilation.keepsImports,
      emitsMetadata: compilation.emitsMetadata,
      specifiers,
      resolutions,
    };
  }

  #resolve(directory: string, specifier: string, compilation: Compilation): Resolution {
    if (RELATIVE.test(specifier) || isAbsolute(specifier)) {
      const name = /(?:^|\/)\.{0,2}$/.test(specifier) ? `${specifier}/index` : specifier;
      return this.#firstFile([joinPath(directory, name)]) ?? { missing: 'file' };
    }
    if (splitSpecifier(specifier)?.name === SINTER) return { package: SINTER };
    const alias = matchPattern(compilation.paths, specifier);
    const { baseUrl } = compilation;
    const mapped = alias?.value.map(alias.fill) ?? (baseUrl ? [joinPath(baseUrl, specifier)] : []);
    return (
      this.#firstFile(mapped) ??
      (specifier.startsWith('#')
        ? this.#resolvePrivate(directory, specifier, compilation)
        : this.#resolvePackage(directory, specifier, compilation)) ?? {
        missing: (alias && alias.pattern !== '*') || /^(?:[#~$]|@\/)/.test(specifier) ? 'file' : 'package',
      }
    );
  }

  #resolvePrivate(directory: string, specifier: string, compilation: Compilation): Resolution | undefined {
    const scope = this.#packages.scopeOf(directory);
    if (scope === undefined) return undefined;
    const conditions = [...CONDITIONS, ...compilation.conditions];
    for (const target of mapTargets(this.#packages.manifest(scope)!.imports, specifier, conditions)) {
      const found = RELATIVE.test(target)
        ? this.#firstFile(this.#sourcesFirst(scope, [target]))
        : this.#resolvePackage(scope, target, compilation);
      if (found) return found;
    }
    return undefined;
  }

  #resolvePackage(directory: string, specifier: string, compilation: Compilation): Resolution | undefined {
    if (specifier.startsWith('node:') || isBuiltin(specifier)) {
      const name = specifier.replace(/^node:/, '');
      // `node:sqlite` is not the npm package `sqlite`.
      return { package: isBuiltin(name) ? name : `node/${name}` };
    }
    const parts = splitSpecifier(specifier);
    if (!parts) return undefined;
    const { name, subpath } = parts;
    if (name === SINTER) return { package: SINTER };
    const packages = this.#packages;
    const own = packages.ownerOf(directory);
    const isSelf = own.name === name && packages.manifest(own.directory)?.exports !== undefined;
    const home = isSelf ? own.directory : packages.findInstalled(directory, name);
    if (home === undefined) {
      // A package that is only used for its types may be left out of a production install.
      const isKnown = [name, `@types/${name.replace(/^@(.*)\//, '$1__')}`].some(
        (each) => packages.declaredRange(directory, each) ?? packages.findInstalled(directory, each),
      );
      return isKnown ? { package: name } : undefined;
    }
    if (!isSelf && home.includes('/node_modules/')) return { package: name };

    const { exports, types, typings, main } = packages.manifest(home) ?? {};
    const targets = exports
      ? exportTargets(exports, subpath, [...CONDITIONS, ...compilation.conditions])
      : subpath === '.'
        ? asStrings([types, typings, main, 'index'])!
        : [subpath];
    const found = this.#firstFile(this.#sourcesFirst(home, targets));
    return typeof found === 'string' && JAVASCRIPT.test(found) ? { package: name } : found;
  }

  /** The paths of a package's targets, after those of the sources that they are built from. */
  #sourcesFirst(home: string, targets: readonly string[]): string[] {
    const paths = targets.map((target) => joinPath(home, target));
    const sources: string[] = [];
    for (const path of paths) {
      for (const compilation of this.#buildOf(home).compilations) {
        const { outDir, declarationDir, rootDirs, infersRootDir, include, directory } = compilation;
        const output = [declarationDir, outDir].find((each) => each !== undefined && isWithin(each, path));
        if (output === undefined) continue;
        const guesses = infersRootDir ? [...include.map(({ base }) => base), joinPath(directory, 'src')] : [];
        for (const rootDir of [...rootDirs, ...guesses]) {
          const twin = joinPath(rootDir, relativePath(output, path));
          const names = sourceNames(twin);
          sources.push(...(names.length > 0 ? names : [twin]));
        }
      }
    }
    return [...sources, ...paths];
  }

  #buildOf(home: string): Build {
    const isOfProject = this.#project.compilations.some(
      ({ directory }) => this.#packages.ownerOf(directory).directory === home,
    );
    if (isOfProject) return this.#project;
    let build = this.#workspaceBuilds.get(home);
    if (!build) {
      const compilations = new TsconfigReader(this.#disk, this.#packages).read(home);
      this.#workspaceBuilds.set(home, (build = { compilations, ownerOf: ownerFinder(compilations) }));
    }
    return build;
  }

  #firstFile(paths: readonly string[]): Resolution | undefined {
    const { root } = this.#disk;
    for (const path of paths) {
      const installed = /.*(?:^|\/)node_modules\/(?:@types\/)?(.+)/.exec(relativePath(root, path))?.[1];
      const name = installed && splitSpecifier(installed)?.name;
      if (name) {
        if (this.#disk.list(dirname(path)).size > 0) return { package: name };
        continue;
      }
      for (const candidate of candidatesFor(path)) {
        const file = relativePath(root, candidate);
        if (this.#sources.has(file)) return file;
        const real = this.#disk.isFile(candidate) ? this.#disk.follow(candidate)?.path : undefined;
        if (real !== undefined) return relativePath(root, this.#linked.get(real) ?? real);
      }
    }
    return undefined;
  }
}

function candidatesFor(path: string): string[] {
  if (/\.(?:[cm]?ts|tsx)$/.test(path)) return [...sourceNames(path), path];
  const script = JAVASCRIPT.exec(path);
  if (script) return [...sourceNames(path), `${path.slice(0, script.index)}.d.${script[1]}ts`, path];
  return [...EXTENSIONS.map((each) => path + each), ...EXTENSIONS.map((each) => `${path}/index${each}`)];
}
