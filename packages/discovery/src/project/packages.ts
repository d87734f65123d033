import { dirname } from 'node:path';
import { ancestors, isWithin, joinPath } from '#model';
import type { Disk } from '../input/disk.js';
import { asObject, type JsonObject } from '../input/json-file.js';
import { parseJson } from '../input/lenient-json.js';
import { pnpPackage, pnpTableAt } from '../input/plug-n-play.js';

export interface Package {
  readonly name: string;
  readonly directory: string;
}

/** Where imports reach a package, and where that leads. The two differ if the package is linked. */
export interface Installation {
  readonly path: string;
  readonly real: string;
}

/** Stands in for the name of a project that has none. It must not depend on where the project is. */
const UNNAMED = 'app';
const DEPENDENCY_KEYS = ['dependencies', 'devDependencies', 'peerDependencies', 'optionalDependencies'];

/** `undefined` if the specifier cannot be that of a package. */
export function splitSpecifier(specifier: string): { name: string; subpath: string } | undefined {
  const name = /^(?:@[\w.-]+\/)?\w[\w.-]*(?=\/|$)/.exec(specifier)?.[0];
  return name === undefined ? undefined : { name, subpath: `.${specifier.slice(name.length)}` };
}

/** Finds and reads `package.json` files. */
export class Packages {
  readonly #disk: Disk;
  readonly #manifests = new Map<string, JsonObject | undefined>();
  readonly #scopes = new Map<string, string | undefined>();
  readonly #owners = new Map<string, Package>();

  constructor(disk: Disk) {
    this.#disk = disk;
  }

  manifest(directory: string): JsonObject | undefined {
    if (this.#manifests.has(directory)) return this.#manifests.get(directory);
    const disk = this.#disk;
    const text = disk.mayHold(directory, 'package.json')
      ? disk.text(joinPath(directory, 'package.json'))
      : undefined;
    const manifest = text === undefined ? undefined : (asObject(parseJson(text).value) ?? {});
    this.#manifests.set(directory, manifest);
    return manifest;
  }

  /** The directory of the nearest `package.json`, whose `imports` apply. */
  scopeOf(directory: string): string | undefined {
    if (!this.#scopes.has(directory))
      this.#scopes.set(
        directory,
        [...ancestors(directory)].find((ancestor) => this.manifest(ancestor)),
      );
    return this.#scopes.get(directory);
  }

  /** The package that names the types declared in a directory: the nearest with a name, else the project's. */
  ownerOf(directory: string): Package {
    let owner = this.#owners.get(directory);
    if (!owner) this.#owners.set(directory, (owner = this.#findOwner(directory)));
    return owner;
  }

  #findOwner(directory: string): Package {
    const { root } = this.#disk;
    const manifest = this.manifest(directory);
    if (typeof manifest?.name === 'string' && manifest.name) return { name: manifest.name, directory };
    if (manifest && isWithin(directory, root)) return { name: UNNAMED, directory };
    const parent = dirname(directory);
    return parent === directory ? { name: UNNAMED, directory: root } : this.ownerOf(parent);
  }

  /** A package's directory, which the index then watches, as it does the nearer places that could hide it. */
  findInstalled(directory: string, name: string): Installation | undefined {
    const table = pnpTableAt(directory);
    if (table !== undefined) {
      this.#disk.index(table);
      const path = pnpPackage(directory, name);
      return path === undefined ? undefined : { path, real: path };
    }
    for (const ancestor of ancestors(directory)) {
      if (!this.#disk.mayHold(ancestor, 'node_modules')) continue;
      const path = joinPath(ancestor, `node_modules/${name}`);
      const target = this.#disk.follow(path);
      if (target?.isDirectory) return { path, real: target.path };
    }
    return undefined;
  }

  /** The same package's manifest. Where that is all that matters of a package, a warm boot has no more to check. */
  installedManifest(directory: string, name: string): JsonObject | undefined {
    const places =
      pnpTableAt(directory) === undefined
        ? [...ancestors(directory)].map((ancestor) => joinPath(ancestor, `node_modules/${name}`))
        : [this.findInstalled(directory, name)?.real];
    for (const place of places) if (place !== undefined && this.manifest(place)) return this.manifest(place);
    return undefined;
  }

  /** Whether an absent package is declared or typed. One that is only used for its types may be left out of an install. */
  isExpected(directory: string, name: string): boolean {
    return [name, `@types/${name.replace(/^@(.*)\//, '$1__')}`].some(
      (each) => this.#declaredRange(directory, each) ?? this.findInstalled(directory, each),
    );
  }

  /** The version range under which the directory's package, or a workspace above it, depends on `name`. */
  #declaredRange(directory: string, name: string): string | undefined {
    for (const ancestor of ancestors(directory)) {
      const manifest = this.manifest(ancestor);
      for (const key of manifest ? DEPENDENCY_KEYS : []) {
        const range = asObject(manifest![key])?.[name];
        if (typeof range === 'string') return range;
      }
    }
    return undefined;
  }

  /** The installed version, else the declared range. */
  version(directory: string, name: string): string | undefined {
    const home = this.findInstalled(directory, name);
    return home ? this.versionAt(home.real) : this.#declaredRange(directory, name);
  }

  versionAt(directory: string): string | undefined {
    const version = this.manifest(directory)?.version;
    return typeof version === 'string' ? version : undefined;
  }
}
