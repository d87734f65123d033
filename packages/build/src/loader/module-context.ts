// What Node gives a module besides its imports: `require`, `import()` and `import.meta`.
import { dirname } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { deferredMembers, deferredValue, type Deferred } from './deferred.js';
import { importModule } from './evaluation.js';
import { compiledNamespaceOf } from './foreign-module.js';
import type { Definition, Host } from './host.js';
import type { LoadedModule } from './loaded-module.js';
import { createNodeRequire, importFrom } from './node-loader.js';

/** The name by which compiled code reaches its context. */
export const CONTEXT = '$sinter';

/** Finds each `import()` in a text. Node's own would not find the loader's modules. */
export const IMPORT_CALL = /(?<![.\w$])import(?=\s*\()/g;

export class ModuleContext<Owner extends LoadedModule | undefined = LoadedModule | undefined> {
  /** The `module` of a CommonJS module. */
  moduleObject: object | undefined;
  readonly host: Host;
  readonly definition: Definition;
  protected readonly owner: Owner;
  #meta: object | undefined;
  #require: NodeJS.Require | undefined;

  constructor(host: Host, definition: Definition, owner: Owner) {
    this.host = host;
    this.definition = definition;
    this.owner = owner;
  }

  mark(value: unknown, id: string, name?: string): void {
    this.host.mark(value, id, name);
  }

  /** An import whose `load` is called at its first use. */
  defer(specifier: string, load: () => unknown): Deferred {
    const observer = this.host.deferralObserver;
    const deferred = deferredValue(() => {
      observer?.used?.(this.definition.place, specifier);
      return load();
    });
    observer?.created?.(deferred);
    return deferred;
  }

  /** Takes a `require` that was compiled so that it could wait. If it is not to, it is evaluated here. */
  deferring(specifier: string, waits: boolean, isDestructured: boolean): (load: () => unknown) => unknown {
    return (load) => {
      const deferred = waits ? this.defer(specifier, load) : deferredValue(load);
      if (!waits) deferred();
      return isDestructured ? deferredMembers(deferred) : deferred;
    };
  }

  /** A function that is declared as the default export, and has no name, is called "default". */
  nameDefault(declared: Function): void {
    Object.defineProperty(declared, 'name', { value: 'default' });
  }

  /** `asNode` is false in a file that Node would not take for an ES module, and that a compiler has not made CommonJS. */
  async import(given: unknown, options?: ImportCallOptions, asNode = true): Promise<unknown> {
    const { host, definition } = this;
    const specifier = String(given);
    const target = host.resolve(definition, specifier, 'import');
    if (target !== undefined) return importModule(host.open(target), asNode);
    return importFrom(host.fallbackParent(definition, specifier), specifier, options);
  }

  importAsBundled(given: unknown, options?: ImportCallOptions): Promise<unknown> {
    return this.import(given, options, false);
  }

  /** What `import()` is under `"module": "commonjs"`. */
  importByRequire(specifier: unknown): Promise<unknown> {
    return Promise.resolve().then(() => compiledNamespaceOf(this.require(String(specifier))));
  }

  /** The `Function` constructor, for code in whose text there is an `import()`. */
  get Function(): Function {
    // oxlint-disable-next-line typescript/no-implied-eval
    const make = (...parts: unknown[]): Function => new Function(...(parts as string[]));
    const generate = (parts: unknown[]): unknown => {
      const made = make(...parts);
      const code = String(made).replace(IMPORT_CALL, () => `${CONTEXT}.import`);
      return code === String(made) ? made : make(CONTEXT, `return ${code}`)(this);
    };
    return function (...parts: unknown[]) {
      return generate(parts);
    };
  }

  /** Is given each path that the module computes from its own. A file from above the built directory has a new place. */
  file(computed: unknown): unknown {
    const isUrl = computed instanceof URL || (typeof computed === 'string' && computed.startsWith('file:'));
    if (isUrl ? !String(computed).startsWith('file:') : typeof computed !== 'string') return computed;
    const path = isUrl ? fileURLToPath(computed as URL) : (computed as string);
    const moved = this.host.relocate(path);
    if (moved === path) return computed;
    return computed instanceof URL ? pathToFileURL(moved) : isUrl ? pathToFileURL(moved).href : moved;
  }

  get meta(): object {
    if (this.#meta) return this.#meta;
    const filename = this.host.pathOf(this.definition);
    const url = pathToFileURL(filename).href;
    const resolve = (specifier: string): string => {
      const found = this.host.locate(this.definition, specifier, 'import');
      if (found === undefined && /^(?:\.{0,2}\/|[a-z]+:)/.test(specifier))
        return new URL(specifier, url).href;
      const path = found ?? this.require.resolve(specifier);
      return path === specifier ? `node:${path}` : pathToFileURL(path).href;
    };
    const main = this.host.main === this.owner;
    return (this.#meta = { __proto__: null, dirname: dirname(filename), filename, main, resolve, url });
  }

  get require(): NodeJS.Require {
    if (this.#require) return this.#require;
    const { host, definition } = this;
    const require = (specifier: string): unknown => {
      const target = host.resolve(definition, specifier, 'require');
      if (target !== undefined) return host.open(target).required(this.moduleObject);
      return createNodeRequire(host.fallbackParent(definition, specifier))(specifier);
    };
    require.context = this;
    return (this.#require = Object.setPrototypeOf(require, REQUIRE_MEMBERS) as NodeJS.Require);
  }
}

interface OwnRequire {
  readonly context: ModuleContext;
}

function nodeRequireOf({ context: { host, definition } }: OwnRequire): NodeJS.Require {
  return createNodeRequire(host.pathOf(definition));
}

const MEMBERS: Readonly<Record<string, (require: OwnRequire) => unknown>> = {
  main: (require) =>
    (require.context.host.main as { moduleObject?: object } | undefined)?.moduleObject ??
    nodeRequireOf(require).main,
  cache: (require) => nodeRequireOf(require).cache,
  extensions: (require) => nodeRequireOf(require).extensions,
  resolve(require) {
    const { host, definition } = require.context;
    const resolve = (specifier: string, options?: { paths?: string[] }): string => {
      const ofNode = (): string =>
        createNodeRequire(host.fallbackParent(definition, specifier)).resolve(specifier, options);
      const known = host.locate(definition, specifier, 'require');
      if (!options?.paths) return known ?? ofNode();
      try {
        return ofNode();
      } catch (error) {
        if (known === undefined) throw error;
        return known;
      }
    };
    return Object.assign(resolve, { paths: (name: string) => nodeRequireOf(require).resolve.paths(name) });
  },
};

/** Few modules use the members of `require`, so they are not made for each. */
const REQUIRE_MEMBERS = Object.create(
  Function.prototype,
  Object.fromEntries(
    Object.entries(MEMBERS).map(([key, read]) => [
      key,
      {
        get(this: OwnRequire) {
          return read(this);
        },
        set(this: OwnRequire, value: unknown) {
          Object.defineProperty(this, key, { value, writable: true });
        },
      },
    ]),
  ),
) as object;
