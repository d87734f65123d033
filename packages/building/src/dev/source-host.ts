import { createRequire, isBuiltin, Module } from 'node:module';
import { join, relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { mark } from '#api';
import { deploymentError } from '#boot';
import {
  helperPath,
  namesOnlyTypes,
  SCRIPT_HEAD,
  SCRIPT_TAIL,
  sourceLine,
  wrap,
  type CompiledModule,
  type Import,
  type ModuleLookup,
  type Target,
} from '#compiling/linking';
import type { CodeResolver } from '#discovery';
import { problem, type Problem } from '#model';
import { ExternalModule } from '../run/external-module.js';
import type { Definition, Format, Host } from '../run/host.js';
import type { LoadedModule } from '../run/loaded-module.js';
import { ModuleInstance } from '../run/module-instance.js';
import { slashed } from '../slashed.js';
import type { Start } from './dev-project.js';
import { compiledForm } from './module-cache.js';

/** Runs the project's own files from the cache of compiled modules, and leaves packages to Node. Targets are paths. */
export class SourceHost implements Host {
  readonly mark = mark;
  main: LoadedModule | undefined;
  readonly #start: Start;
  readonly #resolver: CodeResolver;
  readonly #onRead: (path: string) => void;
  readonly #require: NodeJS.Require;
  readonly #home: string;
  readonly #modules = new Map<Target, LoadedModule>();
  readonly #compiled = new Map<string, CompiledModule>();

  /** `onRead` hears of each file that is run from source. */
  constructor(start: Start, resolver: CodeResolver, onRead: (path: string) => void) {
    this.#start = start;
    this.#resolver = resolver;
    this.#onRead = onRead;
    this.#require = createRequire(join(start.root, 'package.json'));
    this.#home = resolver.packageOf(join(start.root, 'package.json')).directory;
  }

  open(target: Target): LoadedModule {
    const path = target as string;
    let module = this.#modules.get(path);
    if (!module)
      this.#modules.set(
        path,
        (module = this.#isOwn(path)
          ? new ModuleInstance(this, this.#define(path))
          : new ExternalModule(path, this.#require)),
      );
    return module;
  }

  resolve({ place }: Definition, specifier: string, format: Format): string | undefined {
    return this.#resolve(place as string, specifier, format);
  }

  pathOf({ place }: Definition): string {
    return place as string;
  }

  #resolve(importer: string, specifier: string, format: Format): string | undefined {
    if (isBuiltin(specifier)) return specifier;
    return (
      helperPath(specifier) ??
      this.#resolver.resolve(
        importer,
        specifier.startsWith('file:') ? fileURLToPath(specifier) : specifier,
        format,
      )
    );
  }

  #isOwn(path: string): boolean {
    if (/\.(?:[cm]?ts|[jt]sx)$/.test(path)) return true;
    return /\.(?:[cm]?js|json)$/.test(path) && this.#resolver.packageOf(path).directory === this.#home;
  }

  #compile(path: string): CompiledModule {
    let module = this.#compiled.get(path);
    if (module) return module;
    this.#onRead(path);
    const result = compiledForm({
      path,
      dialect: this.#resolver.dialectOf(path),
      directory: this.#start.cache,
    });
    if ('problem' in result) throw this.#failure(path, result.problem);
    this.#compiled.set(path, (module = result));
    return module;
  }

  #define(path: string): Definition {
    const module = this.#compile(path);
    const format = module.format === 'module' ? 'import' : 'require';
    const lookUp: ModuleLookup = (importer, specifier) => {
      const found = this.#resolve(importer, specifier, format);
      return found === undefined
        ? undefined
        : /\.[cm]?tsx?$/.test(found)
          ? { path: found, module: this.#compile(found) }
          : 'opaque';
    };
    const targetOf = (imported: Import): string | undefined => {
      if (namesOnlyTypes(path, imported, lookUp)) return undefined;
      const target = this.#resolve(path, imported.specifier, format);
      if (target !== undefined) return target;
      const message = `'${imported.specifier}' cannot be resolved.\nCorrect the import, or install the package.`;
      throw this.#failure(
        path,
        problem('unresolved-import', message, { line: sourceLine(module.map, imported.line) }),
      );
    };
    // Only the whole graph would show which modules are in a cycle.
    const { kind, code } = wrap(module, { targetOf, follows: true });
    const { sources, mappings } = module.map;
    const map = JSON.stringify({
      version: 3,
      sources: sources.map((each) => pathToFileURL(each).href),
      names: [],
      mappings: `;${mappings}`,
    });
    const url = `data:application/json;base64,${Buffer.from(map).toString('base64')}`;
    return {
      kind,
      place: path,
      run: evaluate(`${SCRIPT_HEAD}${code}${SCRIPT_TAIL}\n//# sourceMappingURL=${url}`, path),
    };
  }

  #failure(path: string, found: Problem): Error {
    const { root } = this.#start;
    return deploymentError([{ ...found, file: slashed(relative(root, path)) }], root);
  }
}

/** Node applies a source map only to code that its own loader has compiled, and `_compile` is the way into that. */
function evaluate(script: string, path: string): Function {
  const module = new Module(path) as Module & { _compile(code: string, path: string, format: string): void };
  module.filename = path;
  module._compile(script, path, 'commonjs');
  // Node 20 forgets the map with its module.
  evaluated.push(module);
  return module.exports as Function;
}

const evaluated: Module[] = [];
