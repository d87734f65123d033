// Turns what `oxc-resolver` finds into what linking needs: a source to read, or the name of a package.
import { isBuiltin } from 'node:module';
import { dirname, isAbsolute } from 'node:path';
import { joinPath, relativePath, SINTER } from '#model';
import type { PublishedArchives, PublishedFile } from '../archives/published.js';
import type { Disk } from '../input/disk.js';
import { asObject } from '../input/json-file.js';
import { ownerFinder, type Compilation } from '../project/compilation.js';
import { sourceNames } from '../project/layout.js';
import { formatOf, type ModuleFormat } from '../project/module-format.js';
import type { OmissionTest } from '../project/omissions.js';
import type { Project } from '../project/sources.js';
import { defaultCompilation, TsconfigReader } from '../project/tsconfig.js';
import { type FileContext, type Resolution } from './file-context.js';
import { FileFinder } from './file-finder.js';
import { outputsOf } from './outputs.js';
import { splitSpecifier, type Installation, type Packages } from '../project/packages.js';
import {
  possibleEntries,
  possibleOverlays,
  possibleSources,
  possibleTargets,
  watchTargets,
} from '../project/import-targets.js';

const RELATIVE = /^\.\.?(?:\/|$)/;
const JAVASCRIPT = /\.[cm]?jsx?$/;
const INSTALLED = /.*(?:^|\/)node_modules\/(?:@types\/)?(.+)/;

/** The tsconfigs that govern a package. */
interface Build {
  readonly compilations: readonly Compilation[];
  readonly ownerOf: (path: string) => Compilation;
}

/** All that decides, besides its directory, where a file's imports lead. */
interface Setting {
  readonly compilation: Compilation;
  readonly format: ModuleFormat;
  finder?: FileFinder;
  /** By directory, then by specifier. */
  readonly known: Map<string, Map<string, Resolution>>;
}

export class ModuleResolver {
  readonly #disk: Disk;
  readonly #packages: Packages;
  readonly #published: PublishedArchives;
  /** Their directories, by name. */
  readonly #archives: ReadonlyMap<string, string>;
  readonly #omissionOf: OmissionTest;
  readonly #sources: ReadonlySet<string>;
  readonly #linked: ReadonlyMap<string, string>;
  readonly #project: Build;
  readonly #workspaceBuilds = new Map<string, Build>();
  readonly #ofArchives = new Map<string, Resolution>();
  readonly #settings = new Map<Compilation, Record<ModuleFormat, Setting>>();

  constructor(
    disk: Disk,
    packages: Packages,
    { compilations, archives, sources, linked }: Project,
    published: PublishedArchives,
    omissionOf: OmissionTest,
  ) {
    this.#omissionOf = omissionOf;
    this.#published = published;
    this.#archives = new Map(archives.map(({ name, directory }) => [name, directory]));
    this.#disk = disk;
    this.#packages = packages;
    this.#sources = new Set(sources);
    this.#linked = new Map(linked);
    this.#project = { compilations, ownerOf: ownerFinder(compilations) };
  }

  contextOf(file: string, specifiers: readonly string[]): FileContext {
    const path = joinPath(this.#disk.root, file);
    const directory = dirname(path);
    const isListed = this.#sources.has(file);
    const omission = isListed ? undefined : this.#omissionOf(file);
    const owner = this.#packages.ownerOf(directory);
    const compilation = (
      !omission && !this.#archives.has(owner.name) ? this.#project : this.#buildOf(owner.directory)
    ).ownerOf(path);

    const setting = this.#settingOf(path, compilation);
    const directories = setting.known;
    let known = directories.get(directory);
    if (!known) directories.set(directory, (known = new Map()));
    const resolutions = specifiers.map((specifier) => {
      let resolution = known.get(specifier);
      if (!resolution) known.set(specifier, (resolution = this.#resolve(directory, specifier, setting)));
      return resolution;
    });
    return {
      isSource: !omission,
      omission,
      package: owner.name,
      pathInPackage: relativePath(owner.directory, path),
      keepsImports: compilation.keepsImports,
      emitsMetadata: compilation.emitsMetadata,
      specifiers,
      resolutions,
    };
  }

  /** The same for a file of a published archive. What it imports from other packages is resolved as they are installed now. */
  contextOfIndexed({ archive, indexed }: PublishedFile): FileContext {
    const { file, scan, imports, excluded, keepsImports, emitsMetadata } = indexed;
    const within = (directory: string, path: string): string =>
      relativePath(this.#disk.root, joinPath(directory, path));
    const resolutions = imports.map((target): Resolution => {
      if (typeof target === 'string') return within(archive.directory, target);
      if ('missing' in target) return target;
      const home = this.#archives.get(target.package);
      if (home !== undefined && target.file !== undefined) return within(home, target.file);
      const key = `${archive.name} ${target.specifier ?? target.package}`;
      let found = this.#ofArchives.get(key);
      if (!found) {
        found = this.#resolveName(
          archive.directory,
          target.specifier ?? target.package,
          this.#settingOf(joinPath(archive.directory, file), defaultCompilation(archive.directory)),
        );
        this.#ofArchives.set(key, found);
      }
      // A package that only gave it types need not be installed.
      return typeof found === 'string' ? found : { package: target.package };
    });
    return {
      isSource: !excluded,
      package: archive.name,
      pathInPackage: file,
      keepsImports: !!keepsImports,
      emitsMetadata: !!emitsMetadata,
      specifiers: scan.specifiers,
      resolutions,
    };
  }

  #settingOf(path: string, compilation: Compilation): Setting {
    let settings = this.#settings.get(compilation);
    if (!settings) {
      const settingFor = (format: ModuleFormat): Setting => ({ compilation, format, known: new Map() });
      this.#settings.set(
        compilation,
        (settings = { import: settingFor('import'), require: settingFor('require') }),
      );
    }
    return settings[formatOf(path, compilation, this.#packages)];
  }

  #resolve(directory: string, specifier: string, setting: Setting): Resolution {
    const { compilation } = setting;
    if (!RELATIVE.test(specifier) && !isAbsolute(specifier))
      return this.#resolveName(directory, specifier, setting);
    const path = joinPath(directory, specifier);
    // Nearly every import is of this kind, and nothing can take precedence over the `.ts` file.
    if (!compilation.moduleSuffixes && !/(?:^|\/)\.{0,2}$/.test(specifier)) {
      const twin = `${relativePath(this.#disk.root, path).replace(/\.js$/, '')}.ts`;
      if (this.#sources.has(twin)) return twin;
    }
    return (
      this.#find(directory, specifier, setting, possibleOverlays(compilation, path), []) ?? {
        missing: 'file',
      }
    );
  }

  #resolveName(directory: string, specifier: string, setting: Setting): Resolution {
    if (splitSpecifier(specifier)?.name === SINTER) return { package: SINTER };
    const packages = this.#packages;
    const { paths, baseUrl } = setting.compilation;
    const places = possibleTargets(paths, specifier);
    if (baseUrl) places.push(joinPath(baseUrl, specifier));
    const homes: Installation[] = [];
    const scope = packages.scopeOf(directory);
    const manifest = scope === undefined ? undefined : packages.manifest(scope);

    let names = [specifier];
    if (scope !== undefined && specifier.startsWith('#')) {
      const targets = possibleTargets(Object.entries(asObject(manifest?.imports) ?? {}), specifier);
      names = targets.filter((target) => !RELATIVE.test(target));
      for (const target of targets) if (RELATIVE.test(target)) places.push(joinPath(scope, target));
      homes.push({ path: scope, real: scope });
    }

    /** What the specifier stands for unless it leads to a file that is worth reading. */
    let unread: string | undefined;
    let workspace: string | undefined;
    let indexed: string | undefined;
    for (const each of names) {
      const parts = splitSpecifier(each);
      if (each.startsWith('node:') || isBuiltin(each)) unread ??= builtInName(each);
      else if (parts) {
        const { name, subpath } = parts;
        const isSelf = scope !== undefined && manifest?.name === name && manifest.exports !== undefined;
        const home = isSelf ? { path: scope, real: scope } : packages.findInstalled(directory, name);
        if (home && this.#published.isAt(home.real)) {
          unread ??= name;
          indexed ??= this.#published.entryPoint(directory, each);
        } else if (name !== SINTER && home && (isSelf || !home.real.includes('/node_modules/'))) {
          workspace ??= name;
          homes.push(home);
          for (const entry of possibleEntries(packages.manifest(home.real), subpath))
            places.push(joinPath(home.path, entry));
        } else if (name === SINTER || home || packages.isExpected(directory, name)) unread ??= name;
      }
    }

    const found = places.length > 0 ? this.#find(directory, specifier, setting, places, homes) : undefined;
    if (indexed !== undefined && typeof found !== 'string') return indexed;
    if (workspace && typeof found === 'string' && JAVASCRIPT.test(found)) return { package: workspace };
    if (unread === SINTER || (unread && !found)) return { package: unread };
    const isAlias =
      possibleTargets(
        paths.filter(([pattern]) => pattern !== '*'),
        specifier,
      ).length > 0;
    return found ?? { missing: isAlias || /^(?:[#~$]|@\/)/.test(specifier) ? 'file' : 'package' };
  }

  /** `places` are the paths that the specifier could stand for, and `homes` the packages that it could lead into. */
  #find(
    directory: string,
    specifier: string,
    setting: Setting,
    places: readonly string[],
    homes: readonly Installation[],
  ): Resolution | undefined {
    const disk = this.#disk;
    const outputs = homes.flatMap((home) => outputsOf(home, this.#buildOf(home.real).compilations));
    // First, so that a change while the library looks outdates the index.
    watchTargets(
      disk,
      this.#packages,
      places.flatMap((place) => possibleSources(outputs, place)),
    );
    setting.finder ??= new FileFinder(disk, setting.compilation, setting.format);
    const found = setting.finder.find(directory, specifier, outputs);
    if (found === undefined) return undefined;

    // Declarations may have been built beside their source.
    const path = sourceNames(found).find((source) => disk.isFile(source)) ?? found;
    const file = relativePath(disk.root, path);
    if (this.#sources.has(file)) return file;
    const real = disk.follow(path)?.path;
    if (real === undefined) return undefined;
    const published = this.#published.sourceOf(real);
    if (published !== undefined) return published;
    const target = relativePath(disk.root, this.#linked.get(real) ?? real);
    const installed = INSTALLED.test(target) ? (INSTALLED.exec(file) ?? INSTALLED.exec(target)) : null;
    const name = installed && splitSpecifier(installed[1]!)?.name;
    return name ? { package: name } : target;
  }

  #buildOf(home: string): Build {
    const isOfProject = this.#project.compilations.some(
      ({ directory }) => this.#packages.ownerOf(directory).directory === home,
    );
    if (isOfProject) return this.#project;
    let build = this.#workspaceBuilds.get(home);
    if (!build) {
      const compilations = new TsconfigReader(this.#disk, this.#packages).readPackage(home);
      this.#workspaceBuilds.set(home, (build = { compilations, ownerOf: ownerFinder(compilations) }));
    }
    return build;
  }
}

/** `node:sqlite` is not the npm package `sqlite`. */
function builtInName(specifier: string): string {
  const name = specifier.replace(/^node:/, '');
  return isBuiltin(name) ? name : `node/${name}`;
}
