import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { CodeResolver, PackageInfo } from '#discovery';
import { packagePattern, TYPESCRIPT } from '../code/file-kinds.js';
import { AT_RUN_TIME, dependencyNames } from './dependencies.js';
import { tracedBy, tracersIn } from './tracers.js';

const LOADS_ADDONS =
  /^(?:bindings|nan|node-addon-api|node-gyp-build.*|prebuild-install|@mapbox\/node-pre-gyp)$|-(?:linux|darwin|win32)(?:-|$)|\/(?:linux|darwin|win32)-/;

/** Why a package is not built in. `used` means that another external package uses it. */
type ExternalReason = 'named' | 'native' | 'tracer' | 'traced' | 'used';

/** Decides which packages Node is to load from `node_modules`. */
export class Externals {
  /** By their directories. It grows with each package that is found to stay external. */
  readonly found = new Map<string, { readonly info: PackageInfo; readonly reason: ExternalReason }>();
  /** The packages to install although no built module imports them, since they are loaded by name or before the app. */
  readonly unimported = new Set<PackageInfo>();
  readonly #resolver: CodeResolver;
  readonly #patterns: ReadonlyMap<string, RegExp>;
  readonly #matched = new Set<string>();
  readonly #declared: readonly string[];
  readonly #own: ReadonlySet<string>;
  readonly #builtIn = new Map<string, PackageInfo>();
  readonly #tracers = new Set<string>();
  readonly #traced = new Set<string>();

  /** `own` are the directories of the project and its archives, which are always built in. */
  constructor(
    resolver: CodeResolver,
    home: PackageInfo,
    patterns: readonly string[],
    own: ReadonlySet<string>,
  ) {
    this.#resolver = resolver;
    this.#own = own;
    this.#patterns = new Map(patterns.map((each) => [each, packagePattern(each)]));
    const declared = (this.#declared = dependencyNames(home, ['dependencies', 'optionalDependencies']));
    for (const name of new Set([...declared, ...patterns.filter((each) => !each.includes('*'))])) {
      const info = resolver.findPackage(home.directory, name.trim());
      if (info && !own.has(info.directory) && this.#addIfNamedOrTracer(info)) this.unimported.add(info);
    }
  }

  /** The patterns that no package has matched. */
  get unmatched(): string[] {
    return [...this.#patterns.keys()].filter((each) => !this.#matched.has(each));
  }

  /** The names of the external packages that a tracer patches. */
  get traced(): string[] {
    return [
      ...new Set([...this.found.values()].flatMap(({ info }) => (this.#isTraced(info) ? info.name : []))),
    ].sort();
  }

  /** Whether an install of the app's production dependencies would lack a package with an addon, which `user` only may load. */
  isAbsentInProduction(path: string, user: PackageInfo): boolean {
    const info = this.#resolver.packageOf(path);
    const name = info.installedAs ?? info.name;
    const isBrought =
      info.directory === user.directory ||
      dependencyNames(user, ['dependencies', 'optionalDependencies']).includes(name);
    return (
      !isBrought &&
      this.#declared.length > 0 &&
      !this.#declared.includes(name) &&
      hasAddon(info) &&
      !this.found.has(info.directory)
    );
  }

  /** Whether a package that was built in has since been found to be external, so that the graph has to be made again. */
  takeChanged(): boolean {
    const changed = [...this.#builtIn.values()].filter(
      (info) => this.found.has(info.directory) || this.#isTraced(info),
    );
    for (const { directory } of changed) this.#builtIn.delete(directory);
    return changed.length > 0;
  }

  /** The package of a file, if it stays external. */
  packageOf(path: string): PackageInfo | undefined {
    const info = this.#resolver.packageOf(path);
    const { directory } = info;
    if (this.#own.has(directory) || TYPESCRIPT.test(path)) return undefined;
    if (path.endsWith('.node')) this.add(info, 'native');
    if (!this.#builtIn.has(directory) && !this.#addIfNamedOrTracer(info) && !this.found.has(directory)) {
      if (this.#isTraced(info)) this.add(info, 'traced');
      else if (hasAddon(info)) this.add(info, 'native');
      else this.#builtIn.set(directory, info);
    }
    return this.found.get(directory)?.info;
  }

  /** Node loads all that the package uses, so a second copy of that must not be built in. */
  add(info: PackageInfo, reason: ExternalReason): void {
    const { directory } = info;
    const known = this.found.get(directory);
    if (this.#own.has(directory) || (known && (known.reason !== 'used' || reason === 'used'))) return;
    this.found.set(directory, { info, reason });
    for (const name of known ? [] : dependencyNames(info, AT_RUN_TIME)) {
      const used = this.#resolver.findPackage(directory, name);
      if (used) this.add(used, 'used');
    }
  }

  #isTraced({ name, installedAs }: PackageInfo): boolean {
    return installedAs !== undefined && this.#traced.has(name);
  }

  #addIfNamedOrTracer(info: PackageInfo): boolean {
    const { name, installedAs } = info;
    const patterns = [...this.#patterns].filter(
      ([, pattern]) => pattern.test(name) || pattern.test(installedAs ?? name),
    );
    for (const [given] of patterns) this.#matched.add(given);
    const tracers = installedAs === undefined ? [] : tracersIn(info, this.#resolver);
    for (const tracer of tracers) {
      if (this.#tracers.size === this.#tracers.add(tracer.directory).size) continue;
      for (const traced of tracedBy(tracer)) this.#traced.add(traced);
    }
    if (patterns.length + tracers.length > 0) this.add(info, patterns.length > 0 ? 'named' : 'tracer');
    return patterns.length + tracers.length > 0;
  }
}

function hasAddon(info: PackageInfo): boolean {
  return (
    Boolean(info.manifest.gypfile) ||
    existsSync(join(info.directory, 'binding.gyp')) ||
    dependencyNames(info, ['dependencies', 'optionalDependencies']).some((name) => LOADS_ADDONS.test(name))
  );
}
