import { SINTER, type TypeId } from '#model';
import { MAX_PARTS } from '../limits.js';
import type { LibraryUse } from './library-source.js';
import type { PackageTarget, TypeTarget } from './target.js';
import type { Unit } from './unit.js';

/** What a file exports through `export *`, at any depth. */
export interface StarExports {
  /** The files that export each name themselves, nearest first. */
  readonly files: ReadonlyMap<string, readonly Unit[]>;
  readonly packages: readonly PackageTarget[];
  /** The first that could not be followed, in case a name is not found. */
  readonly obstacle: string | undefined;
}

export interface Files {
  load(file: string): Unit;
  isSource(file: string): boolean;
  /** The files that have a `declare module` or a `declare global`. */
  withBlocks(): readonly string[];
}

/** Hands out files to the linker, and notes which ones the file being linked depends on. */
export class Units {
  readonly files: Files;
  /** The declarations of packages that linking has come upon. */
  readonly libraryTypes = new Map<TypeId, TypeTarget>();
  #uses = new Map<string, LibraryUse>();
  readonly #starExports = new Map<Unit, StarExports>();
  #consulted = new Set<string>();
  #allowance = MAX_PARTS;

  constructor(files: Files) {
    this.files = files;
  }

  /** The set that collects the files consulted from now on. */
  startFile(): ReadonlySet<string> {
    return (this.#consulted = new Set());
  }

  /** The packages' declarations that were used since the last call. */
  takeUses(): LibraryUse[] {
    const uses = [...this.#uses.values()];
    if (uses.length > 0) this.#uses = new Map();
    return uses;
  }

  use(target: TypeTarget, ...use: LibraryUse): void {
    this.libraryTypes.set(use[0], target);
    this.#uses.set(use.join('\n'), use);
  }

  /** The `declare module` blocks that add to a file. The index links all files anew if any block changes. */
  augmentationsOf({ file }: Unit): Unit[] {
    return this.files
      .withBlocks()
      .flatMap((each) => this.files.load(each).blocks)
      .filter(({ module, context }) => module !== undefined && context.resolutions[module] === file);
  }

  consult(file: string): Unit {
    this.#consulted.add(file);
    return this.files.load(file);
  }

  /** Gives the next type or decorator its full allowance of parts. */
  startExpression(): void {
    this.#allowance = MAX_PARTS;
  }

  /** Counts one part. False once the expression has too many. */
  spend(): boolean {
    return this.#allowance-- > 0;
  }

  /**
   * The files behind the barrel do not count as consulted, or each user of a large barrel would depend
   * on them all. Instead, the index treats a change to their exports as a change to the barrel.
   */
  starExports(barrel: Unit): StarExports {
    const known = this.#starExports.get(barrel);
    if (known) return known;
    const files = new Map<string, Unit[]>();
    const packages = new Map<string, PackageTarget>();
    let obstacle: string | undefined;
    const reached = new Set([barrel]);
    for (const unit of reached) {
      if (unit.scan.failure) obstacle ??= `${unit.file} has an error`;
      for (const name of unit === barrel ? [] : unit.exports.keys()) {
        const exporters = files.get(name);
        if (exporters) exporters.push(unit);
        else files.set(name, [unit]);
      }
      unit.stars.forEach((target, index) => {
        if (typeof target === 'string') reached.add(this.files.load(target));
        else if ('package' in target) {
          const specifier = unit.context.specifiers[unit.scan.stars![index]!]!;
          packages.set(target.package === SINTER ? SINTER : specifier, {
            kind: 'package',
            package: target.package,
            path: [],
            route: [unit, specifier],
          });
        } else
          obstacle ??= `'${unit.context.specifiers[unit.scan.stars![index]!]}' in ${unit.file} cannot be resolved`;
      });
    }
    const exports = { files, packages: [...packages.values()], obstacle };
    this.#starExports.set(barrel, exports);
    return exports;
  }
}
