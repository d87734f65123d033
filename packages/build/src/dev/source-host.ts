import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { mark } from '#api';
import { deploymentError } from '#boot';
import type { Problem } from '#model';
import { pathTarget } from '../reach/path-targets.js';
import type { CompiledModule, Import } from '../compile/compiled-module.js';
import type { Deferral } from '../link/deferral.js';
import { exportNamesOf } from '../link/export-names.js';
import type { Modules } from '../link/modules.js';
import { SCRIPT_HEAD, SCRIPT_TAIL, wrap } from '../link/wrap.js';
import { ExternalModule } from '../loader/external-module.js';
import type { Definition, Format, Host, Target } from '../loader/host.js';
import { instantiate } from '../loader/instantiate.js';
import type { LoadedModule } from '../loader/loaded-module.js';
import { ModuleContext } from '../loader/module-context.js';
import { runAsFile } from '../loader/node-loader.js';
import { isRunFromSource } from './sources.js';

/** Runs the workspace's own files from the cache of compiled modules, and leaves packages to Node. Targets are paths. */
export class SourceHost implements Host {
  readonly mark = mark;
  main: LoadedModule | undefined;
  readonly #modules: Modules;
  readonly #deferral: Deferral;
  readonly #noteRead: (path: string) => void;
  readonly #opened = new Map<Target, LoadedModule>();
  /** For each file, the first import that has led to it. */
  readonly #requests = new Map<string, { readonly specifier: string; readonly parent: string }>();
  readonly #watchedBuilds = new Set<object>();

  constructor(modules: Modules, deferral: Deferral, noteRead: (path: string) => void) {
    this.#deferral = deferral;
    this.#modules = modules;
    this.#noteRead = noteRead;
  }

  open(target: Target): LoadedModule {
    let module = this.#opened.get(target);
    if (!module) this.#opened.set(target, (module = this.#create(target as string)));
    return module;
  }

  resolve({ place }: Definition, specifier: string, format: Format): string | undefined {
    return this.#resolve(place, specifier, format);
  }

  locate({ place }: Definition, specifier: string, format: Format): string | undefined {
    return isBuiltin(specifier) ? undefined : this.#modules.find(place, specifier, format);
  }

  fallbackParent({ place }: Definition): string {
    return place;
  }

  pathOf({ place }: Definition): string {
    return place;
  }

  relocate(path: string): string {
    return path;
  }

  /** The `require` of one of the files that it runs. Undefined for any other file. */
  requireAt(path: string): NodeJS.Require | undefined {
    if (!this.#opened.has(path) || !isRunFromSource(this.#modules, path)) return undefined;
    return new ModuleContext(this, { kind: 'commonjs', run() {}, place: path }, undefined).require;
  }

  #resolve(parent: string, specifier: string, format: Format): string | undefined {
    if (isBuiltin(specifier)) return specifier;
    const path = this.#modules.find(parent, specifier, format);
    if (path !== undefined && !this.#requests.has(path)) this.#requests.set(path, { specifier, parent });
    return path;
  }

  #create(path: string): LoadedModule {
    const detectedNames = (): string[] => exportNamesOf(this.#modules, path);
    if (!isBuiltin(path) && isRunFromSource(this.#modules, path))
      return instantiate(this, { ...this.#define(path), detectedNames });
    const request = this.#requests.get(path) ?? {
      specifier: path,
      parent: join(this.#modules.root, 'package.json'),
    };
    return new ExternalModule({ ...request, path, detectedNames });
  }

  #define(path: string): Definition {
    const modules = this.#modules;
    const module = modules.runnable(path);
    if ('problem' in module) throw this.#failure({ ...module.problem, file: modules.fileOf(path) });
    this.#watch(path, module);
    const targetOf = (imported: Import): string | undefined => {
      if (modules.isElided(path, module, imported)) return undefined;
      const target = this.#resolve(
        path,
        imported.specifier,
        module.format === 'module' ? 'import' : 'require',
      );
      if (target === undefined) throw this.#failure(modules.unresolved(path, module, imported));
      return target;
    };
    const { kind, code } = wrap(module, {
      targetOf,
      defers: (specifier) => this.#deferral.defers(path, module, specifier),
    });
    const { sources, mappings } = module.map;
    const map = JSON.stringify({
      version: 3,
      sources: sources.map((each) => pathToFileURL(each).href),
      names: [],
      mappings: `;${mappings}`,
    });
    const url = `data:application/json;base64,${Buffer.from(map).toString('base64')}`;
    // Node applies a source map only to code that its own loader has compiled.
    return {
      kind,
      place: path,
      run: runAsFile(`${SCRIPT_HEAD}${code}${SCRIPT_TAIL}\n//# sourceMappingURL=${url}`, path) as Function,
    };
  }

  /** An edit to a library's source makes its output stale, and a new file may match one of the module's patterns. */
  #watch(path: string, { pathUses }: CompiledModule): void {
    const build = this.#modules.resolver.buildOf(path);
    if (build?.isOutput(path) && this.#watchedBuilds.size < this.#watchedBuilds.add(build).size)
      for (const source of build.sources) this.#noteRead(source);
    for (const { root, text, usage } of pathUses)
      if (root.kind === 'self' && text !== '' && (usage === 'passed' || usage === 'loaded'))
        this.#noteRead(`${pathTarget(path, '', text).path}/`);
  }

  #failure(found: Problem): Error {
    return deploymentError([found], this.#modules.root);
  }
}
