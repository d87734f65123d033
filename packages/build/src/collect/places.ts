// Where modules take themselves to be. The project's lie in the built directory as a compiler would have put them, so a
// path from `import.meta.url` or `__dirname` leads where it would from `dist`. Each package has a directory of its own.
import { existsSync } from 'node:fs';
import { basename, dirname, join, sep } from 'node:path';
import type { CodeResolver, PackageInfo } from '#discovery';
import { CODE, isWithin, outputName, slashedRelative } from '../code/file-kinds.js';
import { PACKAGES } from '../loader/manifest.js';

export class Places {
  /** The directory of the project that the built directory stands for. */
  readonly base: string;
  /** The package of the entry points. */
  readonly home: PackageInfo;
  readonly #root: string;
  readonly #entries: ReadonlySet<string>;
  readonly #resolver: CodeResolver;
  /** The name of each package's directory, by its real one. */
  readonly #slots = new Map<string, string>();
  readonly #taken = new Set<string>();

  /** `entries` are those of the command line. Only they decide the base. */
  constructor(root: string, entries: readonly string[], resolver: CodeResolver) {
    let base = dirname(entries[0]!);
    while (!entries.every((entry) => isWithin(base, entry))) base = dirname(base);
    const isTop = (directory: string): boolean =>
      basename(directory) === 'src' || resolver.outputs.includes(directory);
    for (let above = base; above.startsWith(root + sep); above = dirname(above)) {
      if (!isTop(above)) continue;
      base = above;
      break;
    }
    this.base = base;
    this.home = resolver.packageOf(entries[0]!);
    this.#root = root;
    this.#entries = new Set(entries);
    this.#resolver = resolver;
  }

  isOwn(path: string): boolean {
    return this.#resolver.packageOf(path).directory === this.home.directory;
  }

  /** The path of a file from the built directory. It begins with `..` for a file of the project that is not below the base. */
  of(path: string): string {
    if (this.#entries.has(path)) return slashedRelative(this.base, path).replace(CODE, '.js');
    if (this.isOwn(path)) return slashedRelative(this.base, outputName(path));
    const owner = this.#resolver.packageOf(path);
    return `${PACKAGES}/${this.#slotOf(owner)}/${slashedRelative(owner.directory, outputName(path))}`;
  }

  /** The package that the project itself gets under a name has that name, so that Node can find it there. */
  #slotOf({ name: declared, installedAs, directory, manifest }: PackageInfo): string {
    let slot = this.#slots.get(directory);
    if (slot !== undefined) return slot;
    const name = installedAs ?? declared;
    const visible = this.#resolver.findPackage(this.#root, name)?.directory ?? directory;
    slot = visible === directory ? name : `${name}@${String(manifest.version).replace(/[^\w.-]/g, '')}`;
    for (let count = 2, first = slot; this.#taken.has(slot); count++) slot = `${first}@${count}`;
    this.#taken.add(slot);
    this.#slots.set(directory, slot);
    return slot;
  }
}

/** The way from one path to another, unless it leaves the workspace, and so would tell of the machine's own directories. */
export function pathInWorkspace(from: string, to: string): string | undefined {
  let shared = from;
  while (!isWithin(shared, to) && dirname(shared) !== shared) shared = dirname(shared);
  const isWorkspace = ['package.json', 'tsconfig.json'].some((name) => existsSync(join(shared, name)));
  return isWorkspace ? slashedRelative(from, to) : undefined;
}
