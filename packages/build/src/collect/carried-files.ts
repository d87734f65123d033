// The files that code reaches when it runs, and that the built directory therefore has to hold.
import { posix } from 'node:path';
import { CODE, isInstalled, NEEDS_COMPILING } from '../code/file-kinds.js';
import type { Modules } from '../link/modules.js';
import { placeInside } from '../loader/manifest.js';
import type { BuiltModule, ModuleGraph } from './module-graph.js';
import type { Places } from './places.js';

/**
 * `read`: its bytes matter. `copy`: it is copied unless another use needs more. `run`: Node may be asked to run it.
 * `loaded`: the loader's own `require` or `import()` is asked for it, which needs no file.
 */
export type Need = 'read' | 'copy' | 'run' | 'loaded';

interface Wanted {
  readonly path: string;
  readonly needs: Set<Need>;
}

/** What to write at a place: a copy of a file, or a launcher that stands for a built module. */
export type Carried = { readonly copyOf: string } | { readonly module: BuiltModule };

export class CarriedFiles {
  /** The places above the built directory of which it holds a copy. True if the copy has launchers. */
  readonly above = new Map<string, boolean>();
  readonly #wanted = new Map<string, Wanted>();
  readonly #graph: ModuleGraph;
  readonly #modules: Modules;
  readonly #places: Places;

  constructor(graph: ModuleGraph, modules: Modules, places: Places) {
    this.#graph = graph;
    this.#modules = modules;
    this.#places = places;
  }

  want(path: string, need: Need, place = this.#places.of(path)): void {
    const wanted = this.#wanted.get(place) ?? { path, needs: new Set() };
    this.#wanted.set(place, wanted);
    wanted.needs.add(need);
  }

  /** Builds in the files that are to run, and cannot as plain copies. That may give the graph more to link. */
  buildInCode(): void {
    const runs = [...this.#wanted.values()].filter(
      ({ path, needs }) => CODE.test(path) && (needs.has('run') || needs.has('loaded')),
    );
    const plain = new Set(runs.map(({ path }) => path).filter((path) => !this.#graph.modules.has(path)));
    for (let count = Infinity; plain.size < count;) {
      count = plain.size;
      for (const { path, needs } of runs) {
        if (!plain.has(path) || (!needs.has('loaded') && this.#runsAsCopy(path, plain))) continue;
        plain.delete(path);
        this.#graph.add(path);
      }
    }
  }

  /** The built modules that a path may ask for, by each place at which it may. */
  modulesByPlace(): Map<string, BuiltModule> {
    const found = new Map<string, BuiltModule>();
    for (const [place, { path }] of this.#wanted) {
      const module = this.#graph.modules.get(path);
      if (module) found.set(placeInside(place), module).set(this.#places.of(path), module);
    }
    return found;
  }

  /** What to write, by places inside the built directory. */
  files(): Map<string, Carried> {
    const files = new Map<string, Carried>();
    for (const [place, { path, needs }] of this.#wanted) {
      const module = CODE.test(path) ? this.#graph.modules.get(path) : undefined;
      if (module && needs.has('run') && !needs.has('read')) files.set(placeInside(place), { module });
      else if (!module || needs.has('read') || needs.has('copy'))
        files.set(placeInside(place), { copyOf: path });
      else continue;
      for (const top of this.above.keys())
        if (module && `${place}/`.startsWith(`${top}/`) && 'module' in files.get(placeInside(place))!)
          this.above.set(top, true);
      if (CODE.test(path) && !this.#places.isOwn(path)) this.#addManifests(path, files);
    }
    return files;
  }

  /** Node reads them to resolve the package's name, and to tell the file's format. */
  #addManifests(path: string, files: Map<string, Carried>): void {
    const { resolver } = this.#modules;
    const top = resolver.scopeOf(posix.join(resolver.packageOf(path).directory, 'package.json'));
    for (const manifest of new Set([top, resolver.scopeOf(path)]))
      if (manifest !== undefined) files.set(this.#places.of(manifest), { copyOf: manifest });
  }

  /** A script that imports nothing but Node's modules and other copies may as well be one for a browser, and stays as it is. */
  #runsAsCopy(path: string, copies: ReadonlySet<string>): boolean {
    if (NEEDS_COMPILING.test(path)) return false;
    if (!isInstalled(path) && this.#modules.resolver.buildOf(path)?.sourceOf(path) !== undefined)
      return false;
    const module = this.#modules.compiled(path);
    if ('problem' in module) return true;
    const format = module.format === 'module' ? 'import' : 'require';
    const reachesFiles = module.pathUses.some(({ root }) => root.kind !== 'unknown');
    return (
      !reachesFiles &&
      [...module.imports.map(({ specifier }) => ({ specifier, format }) as const), ...module.requests].every(
        (each) => {
          const target = this.#modules.find(path, each.specifier, each.format);
          return target === undefined || (copies.has(target) && each.specifier.startsWith('.'));
        },
      )
    );
  }
}
