import { Module } from 'node:module';
import { dirname } from 'node:path';
import { deferredValue, type Deferred } from './deferred.js';
import { compiledNamespaceOf, defaultOf, ForeignModule, NODE_ADDS } from './foreign-module.js';
import type { Definition, Host, Target } from './host.js';
import type { Binding, Exports } from './loaded-module.js';
import { ModuleContext } from './module-context.js';

/** The `module` of a CommonJS module. */
class ModuleObject {
  exports: unknown = {};
  loaded = false;
  readonly id: string;
  readonly filename: string;
  readonly parent: object | null;
  readonly require: NodeJS.Require;
  readonly children: never[] = [];
  readonly paths: never[] = [];

  constructor(filename: string, parent: object | null, require: NodeJS.Require) {
    this.id = parent ? filename : '.';
    this.filename = filename;
    this.parent = parent;
    this.require = require;
  }
}
// Some libraries reach Node's `Module` through `module.constructor`.
Object.defineProperties(ModuleObject.prototype, {
  constructor: { value: Module },
  path: {
    get(this: ModuleObject) {
      return dirname(this.filename);
    },
  },
});

export class CommonJsModule extends ForeignModule {
  protected readonly label: string;
  readonly #host: Host;
  readonly #definition: Definition;
  #context: CommonJsContext | undefined;

  constructor(host: Host, definition: Definition) {
    super();
    this.#host = host;
    this.#definition = definition;
    this.label = definition.place;
  }

  protected detectNames(): readonly string[] {
    return [...(this.#definition.detectedNames?.() ?? []), ...NODE_ADDS];
  }

  /** The `module` of its code, once that has begun to run. */
  get moduleObject(): ModuleObject | undefined {
    return this.#context?.moduleObject as ModuleObject | undefined;
  }

  execute(): undefined {
    const exports = this.required();
    // In a cycle the exports are not complete yet, and so are read at each use.
    if (this.moduleObject!.loaded) this.finishImport(exports, this.detectedNames);
    else this.imported = exports;
  }

  // Old scripts run their command line if they have no parent.
  required(parent: object = {}): unknown {
    if (this.#context) return this.moduleObject!.exports;
    const context = (this.#context = new CommonJsContext(this.#host, this.#definition, this));
    const filename = this.#host.pathOf(this.#definition);
    const module = new ModuleObject(filename, this.#host.main === this ? null : parent, context.require);
    context.moduleObject = module;
    let hasRun = false;
    try {
      const { exports, require } = module;
      this.#definition.run.call(exports, exports, require, module, filename, dirname(filename), context);
      hasRun = true;
    } finally {
      // As in Node, the next `require` runs a module again that has thrown.
      if (!hasRun) this.#context = undefined;
    }
    module.loaded = true;
    return module.exports;
  }
}

/** What the code of a CommonJS module calls. Its own methods stand for the `import` and `export` of a TypeScript source. */
class CommonJsContext extends ModuleContext {
  load(target: Target): unknown {
    return this.host.open(target).required(this.moduleObject);
  }

  defaultOf(exports: unknown, hasInterop: boolean): unknown {
    return hasInterop ? defaultOf(exports, false) : ((exports as Exports | undefined)?.default ?? exports);
  }

  namespaceOf(exports: unknown, hasInterop: boolean): Binding {
    const namespace = hasInterop ? compiledNamespaceOf(exports) : exports;
    return () => namespace;
  }

  namespaceLater(exports: Deferred, hasInterop: boolean): Binding {
    return deferredValue(() => (hasInterop ? compiledNamespaceOf(exports()) : exports()));
  }

  exportAll(bindings: Readonly<Record<string, Binding>>): void {
    const { exports } = this.moduleObject as ModuleObject;
    Object.defineProperty(exports, '__esModule', { value: true });
    for (const name of Object.keys(bindings)) defineExport(exports as Exports, name, bindings[name]!);
  }

  exportStar(others: Exports): void {
    const exports = (this.moduleObject as ModuleObject).exports as Exports;
    for (const name in others)
      if (name !== 'default' && !Object.hasOwn(exports, name))
        defineExport(exports, name, () => others[name]);
  }
}

/** As in TypeScript's output, the export is undefined until its declaration has run, and other code may replace it. */
function defineExport(exports: Exports, name: string, read: Binding): void {
  Object.defineProperty(exports, name, {
    enumerable: true,
    configurable: true,
    get() {
      try {
        return read();
      } catch (error) {
        if (error instanceof ReferenceError) return undefined;
        throw error;
      }
    },
    set(value: unknown) {
      Object.defineProperty(exports, name, { value, writable: true });
    },
  });
}
