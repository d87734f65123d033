import { isBuiltin } from 'node:module';
import { relative } from 'node:path';
import {
  helperPath,
  namesOnlyTypes,
  sourceLine,
  type CompiledModule,
  type Import,
  type ModuleLookup,
  type Request,
} from '#compiling';
import type { CodeResolver } from '#discovery';
import { problem, type Problem } from '#model';
import { components } from '#resolution';
import { slashed } from '../slashed.js';
import type { Compiler } from './compiler.js';
import type { Externals } from './externals.js';

/** A module that is built in. */
export interface BuiltModule {
  readonly path: string;
  readonly module: CompiledModule;
  /** An import that is left out has no entry, nor has a request that cannot be resolved. */
  readonly links: Map<Import | Request, Link>;
  /** It needs the form that follows its imports. */
  follows: boolean;
  /** It, or something that it imports, may have a top-level `await`. */
  waits: boolean;
}

/** A module of Node, or a file of an external package. */
export interface ExternalLink {
  readonly specifier: string;
  readonly path?: string;
  readonly package?: ReturnType<CodeResolver['packageOf']>;
  readonly waits: boolean;
}

export type Link = BuiltModule | ExternalLink;

export function isBuiltIn(link: Link): link is BuiltModule {
  return 'module' in link;
}

export interface Sources {
  readonly root: string;
  readonly resolver: CodeResolver;
  readonly compiler: Compiler;
  readonly externals: Externals;
}

const CODE = /\.(?:[cm]?[jt]s|[jt]sx|json)$/;

/** The modules that some starting points lead to. */
export class ModuleGraph {
  readonly modules = new Map<string, BuiltModule>();
  readonly problems: Problem[] = [];
  readonly #sources: Sources;
  readonly #failed = new Set<string>();

  constructor(sources: Sources) {
    this.#sources = sources;
  }

  /** Undefined if the file has a problem. `complete` adds what it imports. */
  add(path: string, specifier = path): Link | undefined {
    const { externals, compiler, resolver } = this.#sources;
    const known = this.modules.get(path);
    if (known || this.#failed.has(path)) return known;
    const external = helperPath(specifier) === undefined ? externals.packageOf(path) : undefined;
    if (external) return { specifier, path, package: external, waits: resolver.dialectOf(path).isNodeModule };
    const module = compiler.get(path);
    if ('problem' in module) {
      this.#failed.add(path);
      this.problems.push({ ...module.problem, file: this.#fileOf(path) });
      return undefined;
    }
    const added = { path, module, links: new Map(), follows: false, waits: false };
    this.modules.set(path, added);
    return added;
  }

  complete(): void {
    for (const each of this.modules.values()) this.#link(each);
    const importsOf = ({ links, module }: BuiltModule): Link[] =>
      module.imports.flatMap((each) => links.get(each) ?? []);
    // Each group of modules that lead to each other comes after all that it imports.
    for (const group of components(this.modules.values(), (each) => eagerLinks(each).filter(isBuiltIn))) {
      const waits = group.some(
        (each) =>
          each.module.awaits ||
          (each.module.format === 'module' && importsOf(each).some((link) => link.waits)),
      );
      for (const each of group) {
        each.waits = waits && each.module.format === 'module';
        each.follows =
          group.length > 1 ||
          each.waits ||
          each.module.mutable ||
          importsOf(each).some((link) => link === each || (isBuiltIn(link) && changes(link)));
      }
    }
  }

  #link(from: BuiltModule): void {
    const { path, module, links } = from;
    const format = module.format === 'module' ? 'import' : 'require';
    for (const each of module.imports) {
      if (namesOnlyTypes(path, each, this.#lookUp(format))) continue;
      const link = this.#follow(from, each, format, true);
      if (link) links.set(each, link);
    }
    for (const each of module.requests) {
      // What cannot be resolved is often optional, so it is left to fail as it would without a build.
      const link = this.#follow(from, each, each.format, false);
      if (link) links.set(each, link);
    }
  }

  #follow(
    { path, module }: BuiltModule,
    request: Import | Request,
    format: Request['format'],
    isNeeded: boolean,
  ): Link | undefined {
    const { specifier, line } = request;
    if (isBuiltin(specifier)) return { specifier, waits: false };
    const target = this.#resolve(path, specifier, format);
    if (target !== undefined && (CODE.test(target) || this.#sources.externals.packageOf(target)))
      return this.add(target, specifier);
    if (!isNeeded) return undefined;
    const message =
      target === undefined
        ? `'${specifier}' cannot be resolved.\nCorrect the import, or install the package.`
        : `'${specifier}' is neither JavaScript, TypeScript nor JSON.\nRead the file when the app runs, or use a bundler with sinter-di/plugin.`;
    this.problems.push(
      problem('unresolved-import', message, { file: this.#fileOf(path), line: sourceLine(module.map, line) }),
    );
    return undefined;
  }

  #resolve(importer: string, specifier: string, format: Request['format']): string | undefined {
    return helperPath(specifier) ?? this.#sources.resolver.resolve(importer, specifier, format);
  }

  #lookUp(format: Request['format']): ModuleLookup {
    return (importer, specifier) => {
      if (isBuiltin(specifier)) return 'opaque';
      const path = this.#resolve(importer, specifier, format);
      if (path === undefined) return undefined;
      const module = /\.[cm]?tsx?$/.test(path) ? this.#sources.compiler.get(path) : undefined;
      return module && !('problem' in module) ? { path, module } : 'opaque';
    };
  }

  #fileOf(path: string): string {
    return slashed(relative(this.#sources.root, path));
  }
}

/** What runs whenever the module does. */
export function eagerLinks({ links }: BuiltModule): Link[] {
  return [...links].flatMap(([request, link]) => ('eager' in request && !request.eager ? [] : link));
}

/** Whether its exports can change after it has run. */
function changes({ module, follows }: BuiltModule): boolean {
  return (
    module.mutable || (follows && module.imports.some(({ reexports, star }) => star ?? reexports.length > 0))
  );
}
