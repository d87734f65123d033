import { dirname } from 'node:path';
import type { Disk } from '../cache/disk.js';
import { asObject, parseJson, type JsonObject } from '../input/json-file.js';
import { ancestors, isWithin, joinPath } from '../project/paths.js';

export interface Package {
  readonly name: string;
  readonly directory: string;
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
    for (const ancestor of ancestors(directory)) if (this.manifest(ancestor)) return ancestor;
    return undefined;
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

  /** The real directory of a package, as Node would find it from `directory`. */
  findInstalled(directory: string, name: string): string | undefined {
    for (const ancestor of ancestors(directory)) {
      if (!this.#disk.mayHold(ancestor, 'node_modules')) continue;
      const modules = joinPath(ancestor, 'node_modules');
      const target = this.#disk.follow(joinPath(modules, name));
      if (target?.isDirectory) return target.path;
    }
    return undefined;
  }

  /** The version range under which the directory's package, or a workspace above it, depends on `name`. */
  declaredRange(directory: string, name: string): string | undefined {
    for (const ancestor of ancestors(directory)) {
      const manifest = this.manifest(ancestor);
      for (const key of manifest ? DEPENDENCY_KEYS : []) {
        const range = asObject(manifest![key])?.[name];
        if (typeof range === 'string') return range;
      }
    }
    return undefined;
  }

  majorVersion(directory: string, name: string): number | undefined {
    const home = this.findInstalled(directory, name);
    const version = home === undefined ? this.declaredRange(directory, name) : this.manifest(home)?.version;
    const major = typeof version === 'string' ? /\d+/.exec(version) : null;
    return major ? Number(major[0]) : undefined;
  }
}
