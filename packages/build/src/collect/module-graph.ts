import { isBuiltin } from 'node:module';
import type { PackageInfo } from '#discovery';
import { problem, SINTER, type Problem } from '#model';
import { isInstalled, isModuleFile } from '../code/file-kinds.js';
import type { CompiledModule, Import } from '../compile/compiled-module.js';
import { helperPath } from '../compile/helper-paths.js';
import type { Modules } from '../link/modules.js';
import type { Format } from '../loader/host.js';
import type { Externals } from './externals.js';

/** A module that is built in. */
export interface BuiltModule {
  readonly path: string;
  readonly module: CompiledModule;
  /** An import that is left out has no entry. */
  readonly imports: Map<Import, Link>;
  /** What its calls of `require` and `import()` may lead to. */
  readonly requests: LinkedRequest[];
  /** They fail the build only if the app is certain to need the module. */
  readonly problems: Problem[];
}

export interface LinkedRequest {
  readonly specifier: string;
  readonly format: Format;
  readonly link: Link;
  /** `eager` runs with the module, and `later` in a function. A `guess` is a name that the code may or may not ask for. */
  readonly when: 'eager' | 'later' | 'guess';
}

/** What Node is to load: one of its own modules, a file of an external package, or a name that the build could not resolve. */
export interface ExternalLink {
  readonly specifier: string;
  readonly path?: string;
  readonly package?: PackageInfo;
  /** Why the file could not be built in. */
  readonly problem?: Problem;
}

export type Link = BuiltModule | ExternalLink;

export function isBuiltModule(link: Link): link is BuiltModule {
  return 'module' in link;
}

/** An import, or a call of `require` or `import()`, with its line in the module's JavaScript. */
export interface Edge extends Pick<LinkedRequest, 'specifier' | 'link' | 'when'> {
  readonly line: number;
}

export function edgesOf({ module, imports, requests }: BuiltModule): Edge[] {
  const lines = new Map(module.requests.toReversed().map(({ specifier, line }) => [specifier, line]));
  return [
    ...[...imports].map(([{ specifier, line }, link]): Edge => ({ specifier, link, line, when: 'eager' })),
    ...requests.map(({ specifier, link, when }) => ({
      specifier,
      link,
      when,
      line: lines.get(specifier) ?? 1,
    })),
  ];
}

/** What runs whenever the module does, unless it is deferred. */
export function eagerLinks({ imports, requests }: BuiltModule): Link[] {
  return [...imports.values(), ...requests.flatMap(({ link, when }) => (when === 'eager' ? link : []))];
}

/** The modules that some starting points lead to. */
export class ModuleGraph {
  readonly modules = new Map<string, BuiltModule>();
  /** The files that modules require and that are no modules, such as addons. */
  readonly otherFiles = new Set<string>();
  /** Whether any module has led to Sinter. */
  usesSinter = false;
  readonly #source: Modules;
  readonly #externals: Externals;
  readonly #unlinked: BuiltModule[] = [];

  constructor(source: Modules, externals: Externals) {
    this.#source = source;
    this.#externals = externals;
  }

  /** `linkNext` adds what the module imports. */
  add(path: string, specifier = path): Link {
    const known = this.modules.get(path);
    if (known) return known;
    const isHelper = helperPath(specifier) !== undefined;
    this.usesSinter ||= !isHelper && this.#source.resolver.packageOf(path).name === SINTER;
    const external = isHelper ? undefined : this.#externals.packageOf(path);
    if (external) return { specifier, path, package: external };
    const module = this.#source.runnable(path);
    if ('problem' in module)
      return { specifier, problem: { ...module.problem, file: this.#source.fileOf(path) } };
    const added: BuiltModule = { path, module, imports: new Map(), requests: [], problems: [] };
    this.modules.set(path, added);
    this.#unlinked.push(added);
    return added;
  }

  /** Follows the imports and requests of a module that has been added, and returns it. Undefined if none is left. */
  linkNext(): BuiltModule | undefined {
    const from = this.#unlinked.shift();
    if (!from) return undefined;
    const { path, module } = from;
    for (const each of module.imports) {
      if (this.#source.isElided(path, module, each)) continue;
      const link = this.follow(path, each.specifier, module.format === 'module' ? 'import' : 'require');
      from.imports.set(each, link ?? { specifier: each.specifier });
      if (!link) from.problems.push(this.#unfollowed(from, each));
      else if (module.format === 'module' && !isInstalled(path))
        from.problems.push(...this.#source.findMissingExports(path, module, each));
    }
    // What cannot be resolved is often optional, so it is left to fail as it would without a build.
    for (const { specifier, format, eager } of module.requests)
      this.request(from, specifier, format, eager ? 'eager' : 'later');
    return from;
  }

  /** Undefined if the specifier leads to no module. */
  request(
    from: BuiltModule,
    specifier: string,
    format: Format,
    when: LinkedRequest['when'],
  ): Link | undefined {
    const path =
      when !== 'eager' && isInstalled(from.path) && !isBuiltin(specifier)
        ? this.#source.find(from.path, specifier, format)
        : undefined;
    if (
      path !== undefined &&
      this.#externals.isAbsentInProduction(path, this.#source.resolver.packageOf(from.path))
    )
      return undefined;
    const link = this.follow(from.path, specifier, format);
    if (link) from.requests.push({ specifier, format, link, when });
    return link;
  }

  follow(importer: string, specifier: string, format: Format): Link | undefined {
    if (isBuiltin(specifier)) return { specifier };
    const path = this.#source.find(importer, specifier, format);
    if (path === undefined) return undefined;
    if (isModuleFile(path) || this.#externals.packageOf(path)) return this.add(path, specifier);
    this.otherFiles.add(path);
    return undefined;
  }

  /** The problems of the modules that the app is certain to need. A package's other code may fail as it would under Node. */
  problemsFrom(starts: readonly Link[]): Problem[] {
    const reached = new Set(starts);
    const problems = new Map<string, Problem>();
    for (const link of reached) {
      for (const each of isBuiltModule(link) ? link.problems : link.problem ? [link.problem] : [])
        problems.set(JSON.stringify(each), each);
      if (!isBuiltModule(link)) continue;
      const later = isInstalled(link.path)
        ? []
        : link.requests.flatMap((each) => (each.when === 'later' ? each.link : []));
      for (const next of [...eagerLinks(link), ...later]) reached.add(next);
    }
    return [...problems.values()];
  }

  #unfollowed({ path, module }: BuiltModule, imported: Import): Problem {
    const { specifier, line } = imported;
    if (this.#source.find(path, specifier, module.format === 'module' ? 'import' : 'require') === undefined)
      return this.#source.unresolved(path, module, imported);
    const message = `'${specifier}' is neither JavaScript, TypeScript nor JSON.\nRead the file when the app runs, or use a bundler with sinter-di/plugin.`;
    return problem('unresolved-import', message, this.#source.locationOf(path, module, line));
  }
}

/** The module that declares an export, and its name there. */
export function declarationOf(
  link: Link | undefined,
  name: string,
  declares: (module: CompiledModule, name: string) => boolean,
  seen = new Set<Link>(),
): [BuiltModule, string] | undefined {
  if (!link || !isBuiltModule(link) || seen.size === seen.add(link).size) return undefined;
  if (declares(link.module, name)) return [link, name];
  for (const [{ reexports, star }, next] of link.imports) {
    const inner = reexports.find(([exported]) => exported === name)?.[1] ?? (star && name);
    const found = inner === undefined ? undefined : declarationOf(next, inner, declares, seen);
    if (found) return found;
  }
  // A compiler's CommonJS passes exports on in ways that leave only the `require` to see.
  const required =
    link.module.format === 'commonjs' && /[\\/]index\.c?js$/.test(link.path) ? link.requests : [];
  return required.map((each) => declarationOf(each.link, name, declares, seen)).find(Boolean);
}

/** What a module's import or `require` of the specifier leads to. */
export function linkOf({ imports, requests }: BuiltModule, specifier: string): Link | undefined {
  return (
    [...imports].find(([each]) => each.specifier === specifier)?.[1] ??
    requests.find((each) => each.specifier === specifier)?.link
  );
}
