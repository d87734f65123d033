import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { CodeResolver } from '#discovery';

type Package = ReturnType<CodeResolver['packageOf']>;

const LOADS_ADDONS =
  /^(?:bindings|nan|node-addon-api|node-gyp-build.*|prebuild-install|@mapbox\/node-pre-gyp)$|-(?:linux|darwin|win32)(?:-|$)|\/(?:linux|darwin|win32)-/;

function namesUnder({ manifest }: Package, ...keys: string[]): string[] {
  return keys.flatMap((key) => Object.keys(manifest[key] ?? {}));
}

/** Decides which packages Node is to load from `node_modules`. */
export class Externals {
  /** Grows with each package that is found to stay external. */
  readonly #directories = new Set<string>();
  readonly #native = new Map<string, boolean>();
  readonly #resolver: CodeResolver;
  readonly #patterns: readonly RegExp[];
  readonly #matched = new Set<RegExp>();
  readonly #given: readonly string[];
  readonly #own: ReadonlySet<string>;

  /** `own` are the directories of the project and its archives, which are always built in. */
  constructor(resolver: CodeResolver, patterns: readonly string[], own: ReadonlySet<string>) {
    this.#resolver = resolver;
    this.#given = patterns;
    this.#patterns = patterns.map(
      (each) => new RegExp(`^${each.replace(/[$()+.?[\\\]^{|}]/g, '\\$&').replaceAll('*', '.*')}$`),
    );
    this.#own = own;
  }

  get size(): number {
    return this.#directories.size;
  }

  /** The patterns that no package has matched. */
  get unmatched(): string[] {
    return this.#given.filter((_, index) => !this.#matched.has(this.#patterns[index]!));
  }

  /** The package of a file, if it stays external. */
  packageOf(path: string): Package | undefined {
    const found = this.#resolver.packageOf(path);
    if (this.#own.has(found.directory) || /\.[cm]?tsx?$/.test(path)) return undefined;
    const patterns = this.#patterns.filter((each) => each.test(found.name));
    for (const pattern of patterns) this.#matched.add(pattern);
    if (patterns.length > 0 || path.endsWith('.node') || this.#isNative(found)) this.#add(found);
    return this.#directories.has(found.directory) ? found : undefined;
  }

  #isNative(found: Package): boolean {
    const { directory, manifest } = found;
    if (!this.#native.has(directory)) {
      const hasAddon = Boolean(manifest.gypfile) || existsSync(join(directory, 'binding.gyp'));
      this.#native.set(
        directory,
        hasAddon ||
          namesUnder(found, 'dependencies', 'optionalDependencies').some((name) => LOADS_ADDONS.test(name)),
      );
    }
    return this.#native.get(directory)!;
  }

  /** Node loads all that the package uses, so a second copy of that must not be built in. */
  #add(found: Package): void {
    if (this.#directories.has(found.directory) || this.#own.has(found.directory)) return;
    this.#directories.add(found.directory);
    for (const name of namesUnder(found, 'dependencies', 'peerDependencies', 'optionalDependencies')) {
      const directory = this.#resolver.findPackage(found.directory, name);
      if (directory !== undefined) this.#add(this.#resolver.packageOf(join(directory, 'package.json')));
    }
  }
}
