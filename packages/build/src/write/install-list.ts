// The dependencies of the built package.json. Each external package is listed so that an install gives the one that the project has.
import { join } from 'node:path';
import type { CodeResolver, PackageInfo } from '#discovery';
import { slashedRelative } from '../code/file-kinds.js';
import { declaredSpec, dependencyNames } from '../collect/dependencies.js';
import type { Externals } from '../collect/externals.js';
import { listFiles, matchingFiles } from '../code/list-files.js';
import { OWN_DIRECTORY } from '../loader/manifest.js';
import type { FileContent } from './output.js';

const COPIES = `${OWN_DIRECTORY}/packages`;
const LOCAL = /^(?:file|link|portal|workspace|patch):|^\.{0,2}\//;
const REMOTE = /^(?:git(?:\+\w+|hub|lab)?|bitbucket|gist|https?):|^[\w-]+\/[\w.-]+(?:#|$)/;

export class InstallList {
  readonly #resolver: CodeResolver;
  /** The packages whose manifests say where the others have come from, the project's first. */
  readonly #dependents: readonly PackageInfo[];
  /** The name under which each is listed, by its directory. */
  readonly #listed = new Map<string, { readonly name: string; readonly info: PackageInfo }>();

  /** `imported` are the external packages that built modules lead to. */
  constructor(
    resolver: CodeResolver,
    dependents: readonly PackageInfo[],
    externals: Externals,
    imported: readonly PackageInfo[],
  ) {
    this.#resolver = resolver;
    const all = [...externals.found.values()].map(({ info }) => info);
    this.#dependents = [...dependents, ...all];
    const [home] = dependents as [PackageInfo];
    const declared = new Set(dependencyNames(home));
    const wanted = new Map([...imported, ...externals.unimported].map((info) => [info.directory, info]));
    const visited = new Map(wanted);
    for (const info of visited.values()) {
      const optional = (info.manifest.peerDependenciesMeta ?? {}) as Record<
        string,
        { optional?: boolean } | undefined
      >;
      const brought = dependencyNames(info, ['dependencies', 'optionalDependencies']);
      for (const name of dependencyNames(info)) {
        const used = resolver.findPackage(info.directory, name);
        if (!used || (!brought.includes(name) && optional[name]?.optional && !declared.has(name))) continue;
        visited.set(used.directory, used);
        // An install does not bring a peer, and cannot find a package that no registry has.
        if (!brought.includes(name) || this.#isLocal(used)) wanted.set(used.directory, used);
      }
    }
    const isVisible = (info: PackageInfo): boolean =>
      resolver.findPackage(home.directory, nameOf(info))?.directory === info.directory;
    const taken = new Set<string>();
    for (const info of [...wanted.values()].sort((a, b) => Number(isVisible(b)) - Number(isVisible(a)))) {
      let name = nameOf(info);
      // A second version of a package is listed under an alias.
      for (let count = 2; taken.has(name); count++) name = `${nameOf(info)}-${count}`;
      taken.add(name);
      this.#listed.set(info.directory, { name, info });
    }
  }

  nameOf({ directory }: PackageInfo): string {
    return this.#listed.get(directory)!.name;
  }

  /** The place of the package's copy, if it needs one. */
  copyOf(info: PackageInfo): string | undefined {
    return this.#isLocal(info) ? `${COPIES}/${this.nameOf(info)}` : undefined;
  }

  dependencies(): Record<string, string> {
    const listed = [...this.#listed.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
    return Object.fromEntries(listed.map(({ name, info }) => [name, this.#specOf(name, info, '')]));
  }

  /** The files of the packages that no registry has, by their places. */
  copies(): [place: string, content: FileContent][] {
    return [...this.#listed.values()].flatMap(({ info }): [string, FileContent][] => {
      const place = this.copyOf(info);
      if (place === undefined) return [];
      return [
        ...publishedFiles(info).map((path): [string, FileContent] => [
          `${place}/${slashedRelative(info.directory, path)}`,
          { copyOf: path },
        ]),
        [`${place}/package.json`, this.#manifestOfCopy(info, place)],
      ];
    });
  }

  #declaredSpec(info: PackageInfo): string {
    const name = nameOf(info);
    const dependent = this.#dependents.find(
      (each) =>
        declaredSpec(each, name) !== undefined &&
        this.#resolver.findPackage(each.directory, name)?.directory === info.directory,
    );
    return (dependent && declaredSpec(dependent, name)) ?? '';
  }

  #isLocal(info: PackageInfo): boolean {
    const { installedAs, manifest, directory } = info;
    return (
      installedAs === undefined ||
      manifest.private === true ||
      directory.includes('patch_hash=') ||
      LOCAL.test(this.#declaredSpec(info))
    );
  }

  /** `from` is the place of the manifest that is to have the spec. */
  #specOf(name: string, info: PackageInfo, from: string): string {
    const copy = this.#listed.has(info.directory) ? this.copyOf(info) : undefined;
    if (copy !== undefined) return `file:${slashedRelative(`/${from}`, `/${copy}`)}`;
    const declared = this.#declaredSpec(info);
    if (REMOTE.test(declared)) return declared;
    const version = typeof info.manifest.version === 'string' ? info.manifest.version : '*';
    return name === info.name ? version : `npm:${info.name}@${version}`;
  }

  /** The copy is already built, and asks for nothing that only its workspace could supply. */
  #manifestOfCopy(info: PackageInfo, place: string): string {
    const {
      devDependencies: _,
      peerDependencies: __,
      peerDependenciesMeta: ___,
      workspaces: ____,
      scripts,
      ...kept
    } = info.manifest;
    const specs = (kind: 'dependencies' | 'optionalDependencies'): object =>
      Object.fromEntries(
        dependencyNames(info, [kind]).flatMap((name) => {
          const used = this.#resolver.findPackage(info.directory, name);
          const declared = declaredSpec(info, name)!;
          // An optional package for another platform is not installed here.
          return used
            ? [[name, this.#specOf(name, used, place)]]
            : LOCAL.test(declared)
              ? []
              : [[name, declared]];
        }),
      );
    const installScripts = Object.entries(scripts ?? {}).filter(([name]) =>
      /^(?:pre|post)?install$/.test(name),
    );
    const manifest = {
      ...kept,
      scripts: Object.fromEntries(installScripts),
      dependencies: specs('dependencies'),
      optionalDependencies: specs('optionalDependencies'),
    };
    return `${JSON.stringify(manifest, null, 2)}\n`;
  }
}

function nameOf({ name, installedAs }: PackageInfo): string {
  return installedAs ?? name;
}

function publishedFiles({ directory, manifest: { files, main }, installedAs }: PackageInfo): string[] {
  if (installedAs !== undefined || !Array.isArray(files)) return listFiles(directory);
  const globs = [...(files as unknown[]), main].filter(
    (each): each is string => typeof each === 'string' && !each.startsWith('!'),
  );
  return [...new Set(globs.flatMap((glob) => matchingFiles(directory, glob.replace(/^\//, ''))))].filter(
    (path) => path !== join(directory, 'package.json'),
  );
}
