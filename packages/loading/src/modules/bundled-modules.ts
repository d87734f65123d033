import { types } from 'node:util';
import { beginContainerLoad } from '#api';
import { problem, type BundledCode, type Location, type Problem, type Staleness } from '#model';
import { LoadFailure, type Exports, type ModuleSource } from './module-source.js';

export function notBundled(name: string, place: Location): Problem {
  return problem(
    'not-bundled',
    `${name} is needed, but the bundle was built without it, because the build saw nothing use it.\n` +
      'Add @Unremovable, or match it with bootstrap.unusedBeans.excludeType in sinter.config.json, and build again.',
    place,
  );
}

/** The modules that a tool has put into a bundle or a built directory. Their classes are known by their marks. */
export class BundledModules implements ModuleSource {
  readonly runs = 'output';
  readonly synchronous: boolean;
  readonly staleness: Staleness;
  readonly marked: BundledCode['marked'];
  readonly codeCaches: BundledCode['codeCaches'];
  readonly #loaderOf: BundledCode['loaderOf'];
  readonly loaded = new Map<string, Exports>();

  constructor({ loaderOf, lazy, marked, codeCaches }: BundledCode, staleness: Staleness) {
    this.staleness = staleness;
    this.marked = marked;
    this.codeCaches = codeCaches;
    this.#loaderOf = loaderOf;
    this.synchronous = lazy;
  }

  loadSync(file: string): Exports | undefined {
    const loaded = this.loaded.get(file);
    if (loaded || !this.synchronous) return loaded;
    const done = beginContainerLoad();
    try {
      const exports = this.#evaluate(file);
      if (!types.isPromise(exports)) return this.#keep(file, exports);
      // `load` asks again, and reports the failure.
      exports.catch(() => {});
      return undefined;
    } finally {
      done();
    }
  }

  async load(file: string): Promise<Exports> {
    const done = beginContainerLoad();
    try {
      return this.loaded.get(file) ?? this.#keep(file, await this.#evaluate(file));
    } finally {
      done();
    }
  }

  locate(): undefined {}

  isSource(): boolean {
    return false;
  }

  pathOf(): undefined {}

  driftOf(): undefined {}

  #evaluate(file: string): unknown {
    const load = this.#loaderOf(file);
    if (!load) throw new LoadFailure(notBundled(file, { file }));
    return load();
  }

  #keep(file: string, exports: unknown): Exports {
    this.loaded.set(file, exports as Exports);
    return exports as Exports;
  }
}
