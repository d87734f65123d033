// Decides which files each path in a module's code stands for.
import { basename, dirname, join, posix } from 'node:path';
import { problem, type Problem } from '#model';
import {
  CODE,
  DECLARATIONS,
  isInstalled,
  isWithin,
  NEEDS_COMPILING,
  outputName,
  slashedRelative,
  TEST,
} from '../code/file-kinds.js';
import type { Modules } from '../link/modules.js';
import { OWN_DIRECTORY } from '../loader/manifest.js';
import type { PathUse, PathValue } from '../reach/run-time-uses.js';
import { HOLE } from '../reach/values.js';
import type { CarriedFiles, Need } from './carried-files.js';
import type { Externals } from './externals.js';
import { kindOf, listFiles } from '../code/list-files.js';
import { declarationOf, linkOf, type BuiltModule } from './module-graph.js';
import { matcherOf, pathTarget, type PathTarget } from '../reach/path-targets.js';
import type { Places } from './places.js';

/** No app reads these when it runs. */
const FOR_TOOLS = /\.(?:[cm]?js|ts|css)\.map$|\.tsbuildinfo$|[\\/]sinter-index\.jsonl$/;
const FOR_A_PACKAGES_READERS =
  /\.(?:[cm]?tsx?|flow)$|[\\/](?:readme|changelog|history|contributing)[^\\/]*$/i;
const SECRETS = /^\.env(?:\.|$)|\.env$/;
/** Outside the project's code, these hold what the app has written on this machine, and not what it needs on another. */
const LOCAL_STATE = /(?:^|\/)(?:uploads?|te?mp|logs?|cache|storage)(?:\/|$)|\.(?:log|db|sqlite3?|pid)$/i;
const STARTS_PROCESSES = /^(?:node:)?(?:worker_threads|child_process|cluster)$/;

export interface PathContext {
  readonly modules: Modules;
  readonly places: Places;
  readonly externals: Externals;
  readonly carried: CarriedFiles;
  readonly out: string;
  readonly warn: (warning: Problem) => void;
}

export class PathFollower {
  /** The modules that have a path to some code, which explains a computed `require` or `import()` in them. */
  readonly reachCode = new Set<BuiltModule>();
  /** The files and directories outside the code's own directory that have been taken along. */
  readonly fromOutside = new Set<string>();
  readonly #context: PathContext;
  readonly #listings = new Map<string, string[]>();

  constructor(context: PathContext) {
    this.#context = context;
  }

  /** The modules must be linked, since a path may start at another module's export. */
  follow(linked: readonly BuiltModule[]): void {
    const found = linked.flatMap((from) =>
      from.module.pathUses.flatMap((use) => {
        const target = this.#targetOf(from, use);
        return target ? [{ from, use, target }] : [];
      }),
    );
    const written = found.flatMap(({ use, target }) =>
      use.usage === 'written' && target.pattern !== '' ? target.path : [],
    );
    const made = new Set(
      found.flatMap(({ use, target }) =>
        use.usage === 'written' && target.pattern === '' ? target.path : [],
      ),
    );
    for (const { from, use, target } of found) {
      const isAbove = target.place.startsWith('..');
      const isState =
        isAbove && (made.has(target.path) || written.includes(target.path) || LOCAL_STATE.test(target.place));
      if (use.usage !== 'written' && !isState) this.#take(from, use, target);
    }
  }

  #targetOf(
    from: BuiltModule,
    { root, text, usage }: PathValue & Partial<PathUse>,
    depth = 0,
  ): PathTarget | undefined {
    const { modules, places, externals } = this.#context;
    if (root.kind === 'self') return pathTarget(from.path, places.of(from.path), text);
    if (root.kind === 'unknown')
      return places.isOwn(from.path) ? this.#fromWorkingDirectory(text, usage === 'read') : undefined;
    if (root.kind === 'resolved') {
      const path = modules.find(from.path, root.specifier, root.format);
      return path === undefined || externals.packageOf(path)
        ? undefined
        : pathTarget(path, places.of(path), text);
    }
    const [owner, name] =
      declarationOf(linkOf(from, root.specifier), root.name, (module, each) =>
        Object.hasOwn(module.exportedPaths, each),
      ) ?? [];
    const start = owner?.module.exportedPaths[name!];
    return start && depth < 8
      ? this.#targetOf(owner, { root: start.root, text: start.text + text }, depth + 1)
      : undefined;
  }

  /** A path into the project's code, or to one of its directories that is served, is meant to start at the built directory. */
  #fromWorkingDirectory(text: string, isRead: boolean): PathTarget | undefined {
    const { modules, places } = this.#context;
    const target = pathTarget(join(modules.root, '_'), '_', `/..${text}`);
    const output = modules.resolver.outputs.find(
      (each) => each !== modules.root && isWithin(each, target.path),
    );
    if (output !== undefined && modules.runsSource)
      return { ...target, path: join(places.base, slashedRelative(output, target.path)) };
    if (output !== undefined || isWithin(join(modules.root, 'src'), target.path)) return target;
    const isServed =
      isRead &&
      /^\w/.test(target.place) &&
      !LOCAL_STATE.test(target.place) &&
      kindOf(target.path) === 'directory';
    return isServed && target.path !== this.#context.out ? target : undefined;
  }

  #take(from: BuiltModule, use: PathUse, target: PathTarget): void {
    const { modules, places, carried } = this.#context;
    const needs = this.#filesOf(from, use, target).flatMap((path) => {
      const need = this.#needOf(from, use, target, path);
      return need ? [{ path, need }] : [];
    });
    let isAbove = false;
    for (const { path, need } of needs) {
      const place = posix.join(target.place, slashedRelative(target.path, outputName(path)));
      // Such a file would take the place of one of the build's own.
      if (places.isOwn(path) && place.startsWith(`${OWN_DIRECTORY}/`)) continue;
      const isWide = isWithin(target.path, places.base) && target.path !== places.base;
      const placed = path === target.path ? target.place : isWide ? places.of(path) : place;
      carried.want(path, need, placed);
      isAbove ||= placed.startsWith('..');
    }
    const isBeside =
      use.root.kind === 'unknown' && !isWithin(places.base, target.path) && !target.place.startsWith('src/');
    if (needs.length > 0 && (isAbove || isBeside)) this.fromOutside.add(target.path);
    if (isAbove && !carried.above.has(target.place)) carried.above.set(target.place, false);
    if (
      !needs.some(
        ({ path, need }) => CODE.test(path) && (need === 'run' || need === 'loaded') && path !== from.path,
      )
    )
      return;
    this.reachCode.add(from);
    if (use.root.kind !== 'unknown') return;
    const message = `This path to modules starts at the working directory, so it finds the built ones only if the app is started in the built directory.\nStart the path with __dirname or import.meta.dirname.`;
    this.#context.warn(
      problem('incomplete-build', message, modules.locationOf(from.path, from.module, use.line)),
    );
  }

  #filesOf(from: BuiltModule, { usage }: PathUse, target: PathTarget): string[] {
    const { modules, places } = this.#context;
    const { path, pattern } = target;
    const isPackage = !places.isOwn(from.path) || isInstalled(path);
    const limit = isPackage
      ? modules.resolver.packageOf(kindOf(path) === 'file' ? path : join(path, '_'))
      : undefined;
    // A package that looks outside itself looks for the app's files, which are the app's to bring.
    if (
      limit &&
      (limit.directory === places.home.directory ||
        (limit.installedAs === undefined && isInstalled(from.path)))
    )
      return [];
    if (pattern === '' && (kindOf(path) !== 'directory' || usage === 'loaded')) {
      const file = kindOf(path) === 'file' ? path : modules.resolver.resolve(from.path, path, 'require');
      if (file === undefined || SECRETS.test(basename(file))) return [];
      if (!isInstalled(file) || CODE.test(file) || file.endsWith('.json'))
        return [usage === 'read' ? file : modules.inRunningForm(file)];
      // A package's data file may name its namesake, as a font does its image.
      const stem = file.replace(/\.\w+$/, '.');
      return [
        file,
        ...this.#list(dirname(file)).filter(
          (each) => each.startsWith(stem) && each !== file && !CODE.test(each),
        ),
      ];
    }
    const isWide =
      !isPackage && path !== places.base && (isWithin(path, places.base) || isWithin(path, modules.root));
    if (isWide && (pattern.includes(HOLE) || pattern === '')) return [];
    const matches = matcherOf(target, !(usage === 'loaded' && isInstalled(path)));
    const isDocument = isInstalled(path) ? FOR_A_PACKAGES_READERS : TEST;
    return this.#list(isWide ? places.base : path).filter(
      (file) =>
        !DECLARATIONS.test(file) &&
        !FOR_TOOLS.test(file) &&
        !isDocument.test(`/${slashedRelative(path, file)}`) &&
        !SECRETS.test(basename(file)) &&
        matches(file),
    );
  }

  #list(directory: string): string[] {
    const { modules, out } = this.#context;
    const skipped = [out, ...(modules.runsSource ? modules.resolver.outputs : [])];
    if (!this.#listings.has(directory))
      this.#listings.set(
        directory,
        listFiles(directory, (path) => !skipped.includes(path)),
      );
    return this.#listings.get(directory)!;
  }

  #needOf(
    { path: own, module }: BuiltModule,
    { usage, root, text }: PathUse,
    target: PathTarget,
    file: string,
  ): Need | undefined {
    const isSingle = target.pattern === '' && !isWithin(`${target.path}/`, file);
    if (!CODE.test(file)) return usage === 'loaded' && !/\.(?:json|node)$/.test(file) ? undefined : 'copy';
    if (usage === 'loaded') return 'loaded';
    if (root.kind === 'unknown' && target.place.startsWith('src/')) return undefined;
    if (isSingle && usage === 'read') return 'read';
    if (isSingle && file === own && text === '') {
      // A module's own path mostly serves as a name.
      const startsItself = [...module.imports, ...module.requests].some(({ specifier }) =>
        STARTS_PROCESSES.test(specifier),
      );
      return startsItself || (usage === 'passed' && !isInstalled(own)) ? 'run' : undefined;
    }
    if (isSingle) return 'run';
    const holdsModule = isWithin(target.path, own);
    const namesCode = /js\b/.test(target.pattern);
    if (isInstalled(file))
      return usage !== 'read' && (namesCode || (!holdsModule && module.computedLoads.length > 0))
        ? 'run'
        : 'copy';
    // A library may call the directory of its jobs a root, as a server does that of its files.
    if (
      usage === 'read' &&
      !holdsModule &&
      this.#list(target.path).every((each) => FOR_TOOLS.test(each) || this.#isCompiled(each))
    )
      return 'run';
    if (usage === 'read' || this.#isWebsite(target, file))
      return holdsModule && this.#isCompiled(file) ? undefined : 'read';
    return usage === 'kept' && holdsModule && !namesCode ? undefined : 'run';
  }

  #isCompiled(file: string): boolean {
    const { modules, places } = this.#context;
    return (
      NEEDS_COMPILING.test(file) ||
      modules.resolver.buildOf(file)?.sourceOf(file) !== undefined ||
      dirname(file) === places.base
    );
  }

  /** The scripts of a directory that has an `index.html` are for a browser. */
  #isWebsite({ path, pattern }: PathTarget, file: string): boolean {
    return pattern === '' && !this.#isCompiled(file) && kindOf(join(path, 'index.html')) === 'file';
  }
}
