import { isBuiltin } from 'node:module';
import { pathToFileURL } from 'node:url';
import { ForeignModule } from './foreign-module.js';
import { createNodeRequire, hasLoaderHooks, importFrom } from './node-loader.js';

/** How Node is to be asked for a module. */
export interface ExternalRequest {
  /** The module's file, or its name if it is Node's own. */
  readonly path: string;
  /** What the program has written. A tracer's hooks go by that, so it is used wherever it leads to `path`. */
  readonly specifier: string;
  /** The file from which the specifier is resolved. */
  readonly parent: string;
  readonly detectedNames?: (() => readonly string[]) | undefined;
}

/** A module of Node, or a file that Node loads. */
export class ExternalModule extends ForeignModule {
  protected readonly label: string;
  readonly #request: ExternalRequest;
  readonly #require: NodeJS.Require;
  #requiredAs: string | undefined;

  constructor(request: ExternalRequest) {
    super();
    this.#request = request;
    this.#require = createNodeRequire(request.parent);
    this.label = request.specifier;
  }

  protected detectNames(): readonly string[] {
    const { path, detectedNames } = this.#request;
    return isBuiltin(path) ? Object.keys(this.required() as object) : (detectedNames?.() ?? []);
  }

  /** Node's `require` of an ES module would bypass the hooks. */
  override get needsTurn(): boolean {
    return !isBuiltin(this.#request.path) && !this.#request.path.endsWith('.json') && hasLoaderHooks();
  }

  /** Each call asks Node again, since a tracer may have hooked into `require` meanwhile. */
  required(): unknown {
    return this.#require((this.#requiredAs ??= this.#specifierForRequire()));
  }

  execute(mayWait: boolean): Promise<unknown> | undefined {
    if (mayWait && this.needsTurn) return this.#import();
    try {
      this.finishImport(this.required());
      return undefined;
    } catch (error) {
      const { code } = Object(error) as NodeJS.ErrnoException;
      if (code === 'ERR_REQUIRE_ASYNC_MODULE' || code === 'ERR_REQUIRE_ESM') return this.#import();
      throw error;
    }
  }

  async #import(): Promise<void> {
    const { path, specifier, parent } = this.#request;
    const url = pathToFileURL(path).href;
    const name = /^(?:@[^/]+\/)?\w[^/:]*(?=\/|$)/.exec(specifier)?.[0];
    const isInstalled = name !== undefined && isPackageOf(this.#require, name, path);
    this.finishImport(await importFrom(parent, isInstalled ? specifier : url));
  }

  #specifierForRequire(): string {
    const { path, specifier } = this.#request;
    try {
      return isBuiltin(path) || this.#require.resolve(specifier) !== path ? path : specifier;
    } catch {
      return path;
    }
  }
}

/** Whether the package that a name leads to is the one that holds the file. */
function isPackageOf(require: NodeJS.Require, name: string, path: string): boolean {
  const { existsSync, realpathSync } = process.getBuiltinModule('node:fs');
  const home = require.resolve
    .paths(name)
    ?.map((directory) => `${directory}/${name}`)
    .find(existsSync);
  return home !== undefined && path.startsWith(realpathSync(home));
}
