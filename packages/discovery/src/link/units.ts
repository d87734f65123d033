import { MAX_PARTS } from '../limits.js';
import type { Unit } from './unit.js';

/** What a file exports through `export *`, at any depth. */
export interface StarExports {
  /** The files that export each name themselves, nearest first. */
  readonly files: ReadonlyMap<string, readonly Unit[]>;
  readonly packages: readonly string[];
  /** The first that could not be followed, in case a name is not found. */
  readonly obstacle: string | undefined;
}

/** Hands out files to the linker, and notes which ones the file being linked depends on. */
export class Units {
  readonly #load: (file: string) => Unit;
  readonly #starExports = new Map<Unit, StarExports>();
  #consulted = new Set<string>();
  #allowance = MAX_PARTS;

  constructor(load: (file: string) => Unit) {
    this.#load = load;
  }

  /** The set that collects the files consulted from now on. */
  startFile(): ReadonlySet<string> {
    return (this.#consulted = new Set());
  }

  consult(file: string): Unit {
    this.#consulted.add(file);
    return this.#load(file);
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
    const packages = new Set<string>();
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
        if (typeof target === 'string') reached.add(this.#load(target));
        else if ('package' in target) packages.add(target.package);
        else
          obstacle ??= `'${unit.context.specifiers[unit.scan.stars![index]!]}' in ${unit.file} cannot be resolved`;
      });
    }
    const exports = { files, packages: [...packages], obstacle };
    this.#starExports.set(barrel, exports);
    return exports;
  }
}
