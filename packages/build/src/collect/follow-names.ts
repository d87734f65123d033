// Finds the modules that code loads by a computed name, from the strings that could be that name.
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import type { PackageInfo } from '#discovery';
import { SINTER } from '#model';
import { isInstalled, isRelativeSpecifier, packageNameOf } from '../code/file-kinds.js';
import type { Modules } from '../link/modules.js';
import type { Format } from '../loader/host.js';
import { HOLE } from '../reach/values.js';
import type { CarriedFiles } from './carried-files.js';
import { AT_RUN_TIME, dependencyNames } from './dependencies.js';
import type { Externals } from './externals.js';
import { listFiles } from '../code/list-files.js';
import {
  declarationOf,
  isBuiltModule,
  linkOf,
  type BuiltModule,
  type Link,
  type ModuleGraph,
} from './module-graph.js';
import { matcherOf, pathTarget } from '../reach/path-targets.js';
import type { Places } from './places.js';

export interface NameContext {
  readonly modules: Modules;
  readonly graph: ModuleGraph;
  readonly places: Places;
  readonly externals: Externals;
  readonly carried: CarriedFiles;
}

/** What is known of one package's modules. */
interface Loaders {
  readonly names: Set<string>;
  /** Its modules that load by a computed name, each with the names that have been tried for it. */
  readonly tried: Map<BuiltModule, Set<string>>;
}

export class NameFollower {
  /** The packages that any code may load by name, by their specifiers. */
  readonly named: { readonly specifier: string; readonly format: Format; readonly link: Link }[] = [];
  /** The place that each relative specifier in the app's strings leads to. Undefined if two modules mean different files. */
  readonly relatives = new Map<string, string | undefined>();
  readonly #context: NameContext;
  readonly #packages = new Map<string, Loaders & { readonly info: PackageInfo }>();
  /** The strings of the app's own code that may name a package, each with a file that has it. */
  readonly #ownNames = new Map<string, string>();
  readonly #followed = new Set<string>();
  /** Undefined if the app's manifest declares no dependency at all. */
  readonly #declared: ReadonlySet<string> | undefined;

  constructor(context: NameContext) {
    this.#context = context;
    const { home } = context.places;
    const declared = dependencyNames(home, [...AT_RUN_TIME, 'devDependencies']).filter(
      (name) => name !== SINTER,
    );
    this.#declared = declared.length > 0 ? new Set(declared) : undefined;
  }

  follow(linked: readonly BuiltModule[]): void {
    for (const each of linked) this.#note(each);
    for (const { info, names, tried } of this.#packages.values()) {
      const used = new Set(dependencyNames(info));
      for (const [from, done] of tried) {
        const own = from.module.names.filter(
          (name) => isRelativeSpecifier(name) || this.#isAppsDependency(name, from),
        );
        for (const name of [...own, ...[...names].filter((each) => used.has(packageNameOf(each) ?? ''))]) {
          if (done.size === done.add(name).size || isBuiltin(name)) continue;
          for (const format of new Set(from.module.computedLoads.map((each) => each.format)))
            this.#context.graph.request(from, name, format, 'guess');
        }
      }
    }
    const isAnyLoaded =
      this.#context.externals.found.size > 0 ||
      [...this.#packages.values()].some(({ tried }) => tried.size > 0);
    for (const [name, path] of isAnyLoaded ? this.#ownNames : []) this.#followOwn(name, path);
  }

  #note(from: BuiltModule): void {
    const { modules, graph } = this.#context;
    const { path, module } = from;
    const info = modules.resolver.packageOf(path);
    const known = this.#packages.get(info.directory) ?? { info, names: new Set<string>(), tried: new Map() };
    this.#packages.set(info.directory, known);
    for (const name of module.names) {
      known.names.add(name);
      if (!isInstalled(path) && this.#isAppsDependency(name, from)) this.#ownNames.set(name, path);
    }
    if (!isInstalled(path))
      for (const name of module.names)
        if (/^\.\.?\/.*\.[cm]?js$/.test(name)) this.#followRelative(from, name);
    if (module.computedLoads.length > 0) known.tried.set(from, new Set());
    for (const { text, format } of module.computedLoads) this.#followPattern(from, info, text, format);
    // Bundlers put the `require` of an ES module into a chunk that the other chunks import.
    for (const [specifier, name, literal] of module.importedCalls) {
      const [owner] =
        declarationOf(linkOf(from, specifier), name, (each, exported) =>
          each.exportedRequires.includes(exported),
        ) ?? [];
      if (owner) graph.request(owner, literal, 'require', 'later');
    }
  }

  /** A library may resolve such a name from the file of its caller, as pino does that of a transport. */
  #followRelative(from: BuiltModule, specifier: string): void {
    const { modules, places, carried } = this.#context;
    const path = modules.find(from.path, specifier, 'require');
    if (path === undefined || !places.isOwn(path) || linkOf(from, specifier)) return;
    carried.want(path, 'run');
    const place = places.of(path);
    this.relatives.set(
      specifier,
      this.relatives.has(specifier) && this.relatives.get(specifier) !== place ? undefined : place,
    );
  }

  #isAppsDependency(specifier: string, from: BuiltModule): boolean {
    const name = packageNameOf(specifier);
    if (name === undefined || name === SINTER || isBuiltin(specifier)) return false;
    const { modules, places } = this.#context;
    if (isInstalled(from.path)) return dependencyNames(places.home).includes(name);
    return (
      (this.#declared?.has(name) ?? true) ||
      dependencyNames(modules.resolver.packageOf(from.path)).includes(name)
    );
  }

  /** As in `dayjs/locale/${language}`, or `winston-${transport}`. */
  #followPattern(from: BuiltModule, info: PackageInfo, text: string, format: Format): void {
    const { modules, graph, places } = this.#context;
    const known = text.slice(0, text.indexOf(HOLE));
    const name = packageNameOf(known);
    if (name !== undefined && known.startsWith(`${name}/`)) {
      const directory = modules.resolver.findPackage(info.directory, name)?.directory;
      const target =
        directory === undefined
          ? undefined
          : pathTarget(join(directory, '_'), '_', `/..${text.slice(name.length)}`);
      for (const file of target ? listFiles(target.path).filter(matcherOf(target, false)) : []) {
        const specifier = `${name}${file.slice(directory!.length).replaceAll('\\', '/')}`;
        if (!/\.(?:[cm]?js|json)$/.test(file)) continue;
        graph.request(
          from,
          /\.\w+$/.test(text) ? specifier : specifier.replace(/(?:\/index)?\.\w+$/, ''),
          format,
          'guess',
        );
      }
    } else if (known.length > 2) {
      const rest = text.slice(text.lastIndexOf(HOLE) + 1).replace(/^[^/]*/, '');
      for (const each of [...dependencyNames(info), ...dependencyNames(places.home)])
        if (each.startsWith(known)) graph.request(from, each + rest, format, 'guess');
    }
  }

  /** The app may hand the name to any package, which may even have a thread of its own load it. */
  #followOwn(specifier: string, importer: string): void {
    const { modules, graph, externals, carried } = this.#context;
    if (this.#followed.size === this.#followed.add(specifier).size) return;
    for (const format of ['require', 'import'] as const) {
      const path = modules.find(importer, specifier, format);
      if (path === undefined || !isInstalled(path)) continue;
      // An external package cannot find one that is built in.
      const hasExternalLoader = [...externals.found.values()].some(
        ({ reason }) => reason === 'named' || reason === 'traced',
      );
      if (hasExternalLoader && !graph.modules.has(path))
        externals.add(modules.resolver.packageOf(path), 'used');
      const link = graph.follow(importer, specifier, format);
      if (link) this.named.push({ specifier, format, link });
      if (link && isBuiltModule(link)) carried.want(link.path, 'run');
    }
  }
}
