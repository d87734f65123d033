import type { Exports } from './interop.js';
import { LoadedModule } from './loaded-module.js';

/** A module of Node, or a file that Node loads. */
export class ExternalModule extends LoadedModule {
  readonly #request: string;
  readonly #require: NodeJS.Require;
  #exports: unknown = {};
  #isEsModule: boolean | undefined;

  constructor(request: string, require: NodeJS.Require) {
    super();
    this.#request = request;
    this.#require = require;
  }

  get exports(): Exports {
    return this.#exports as Exports;
  }

  get isEsModule(): boolean {
    return this.#isEsModule === true;
  }

  get hasStarted(): boolean {
    return this.#isEsModule !== undefined;
  }

  get isSettled(): boolean {
    return this.hasStarted;
  }

  start(): void {
    if (this.#isEsModule || this.pending) return;
    try {
      // Each importer asks Node again, since a tracer may have hooked into `require` meanwhile.
      this.#take(this.#require(this.#request));
    } catch (error) {
      if ((error as NodeJS.ErrnoException | undefined)?.code !== 'ERR_REQUIRE_ASYNC_MODULE') throw error;
      const url = process.getBuiltinModule('node:url').pathToFileURL(this.#require.resolve(this.#request));
      this.pending = import(url.href).then((exports) => {
        this.pending = undefined;
        this.#take(exports);
      });
    }
  }

  #take(exports: unknown): void {
    const { followers = [] } = this;
    this.followers = undefined;
    this.#exports = exports;
    this.#isEsModule ??= process.getBuiltinModule('node:util/types').isModuleNamespaceObject(exports);
    for (const refresh of followers) refresh();
  }
}
