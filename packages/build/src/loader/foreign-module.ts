import { types } from 'node:util';
import { LoadedModule, missingExport, namespaceWith, type Binding, type Exports } from './loaded-module.js';

/** The value that an export of a CommonJS module had when that module was first imported. */
interface Snapshot {
  value: unknown;
  isTaken: boolean;
  readonly read: Binding;
}

/** A module that the loader does not link: CommonJS, or whatever Node loads. Its exports are known only once it has run. */
export abstract class ForeignModule extends LoadedModule {
  readonly awaits = false;
  /** The module's exports, as its importers get them. */
  protected imported: unknown;
  #isImported = false;
  #isNamespace = false;
  #snapshots: Map<string, Snapshot> | undefined;
  #detected: ReadonlySet<string> | undefined;
  #namespaces: [asCompiled?: unknown, asNode?: unknown] | undefined;

  /** How messages name the module. */
  protected abstract readonly label: string;
  protected abstract detectNames(): readonly string[];

  /** The exports that Node finds in the module's text. */
  get detectedNames(): ReadonlySet<string> {
    return (this.#detected ??= new Set(this.detectNames()));
  }

  link(): readonly LoadedModule[] {
    return [];
  }

  /** Takes the values of `names`, and of all that has been imported so far. */
  protected finishImport(exports: unknown, names: Iterable<string> = []): void {
    this.imported = exports;
    this.#isImported = true;
    this.#isNamespace = types.isModuleNamespaceObject(exports);
    if (this.#isNamespace) return;
    for (const name of [...(this.#snapshots?.keys() ?? []), ...names])
      this.#take(name, this.#snapshotOf(name));
  }

  /** Throws as Node does if the module, which has run, has no such export. */
  confirmExport(name: string): void {
    if (!this.#isImported || (name === 'default' && !this.#isNamespace) || name in Object(this.imported))
      return;
    // A CommonJS module may assign an export later.
    if (this.#isNamespace || !this.detectedNames.has(name)) throw missingExport(this.label, name);
  }

  exportedNames(): readonly string[] {
    return [...this.detectedNames];
  }

  resolveExport(name: string, asNode: boolean): Binding {
    if (NODE_ADDS.includes(name))
      return () => (this.#isNamespace ? (this.imported as Exports)[name] : this.imported);
    if (name === 'default')
      return () =>
        this.#isNamespace ? (this.imported as Exports).default : defaultOf(this.imported, asNode);
    if (!asNode) return () => (this.imported as Exports | undefined)?.[name];
    const snapshot = this.#snapshotOf(name);
    if (this.#isImported && !this.#isNamespace) this.#take(name, snapshot);
    return snapshot.read;
  }

  namespace(asNode: boolean): unknown {
    if (this.#isNamespace) return this.imported;
    if (!this.#isImported) return this.#namespaceAsNode();
    return ((this.#namespaces ??= [])[Number(asNode)] ??= asNode
      ? this.#namespaceAsNode()
      : compiledNamespaceOf(this.imported));
  }

  #namespaceAsNode(): Exports {
    const names = [...new Set([...this.exportedNames(), 'default', ...NODE_ADDS])];
    const namespace = namespaceWith(names.map((name) => [name, this.resolveExport(name, true)]));
    // The exports that Node would overlook can be read, but are not listed, so that no getter runs unasked.
    for (const name of Object.keys(Object(this.imported) as object))
      if (!(name in namespace))
        Object.defineProperty(namespace, name, { get: () => (this.imported as Exports)[name] });
    return namespace;
  }

  #snapshotOf(name: string): Snapshot {
    let snapshot = (this.#snapshots ??= new Map()).get(name) as Snapshot | undefined;
    if (!snapshot) {
      const made: Snapshot = {
        value: undefined,
        isTaken: false,
        read: () => (made.isTaken ? made.value : (this.imported as Exports | undefined)?.[name]),
      };
      this.#snapshots.set(name, (snapshot = made));
    }
    return snapshot;
  }

  #take(name: string, snapshot: Snapshot): void {
    if (snapshot.isTaken) return;
    snapshot.isTaken = true;
    try {
      snapshot.value = (this.imported as Exports | undefined)?.[name];
    } catch {
      // Node too gives undefined for a getter that throws.
    }
  }
}

/** From version 23 on, Node gives the exports of a CommonJS module under a second name. */
export const NODE_ADDS = Number.parseInt(process.versions.node, 10) >= 23 ? ['module.exports'] : [];

export function defaultOf(exports: unknown, asNode: boolean): unknown {
  return !asNode && (exports as Exports | undefined)?.__esModule ? (exports as Exports).default : exports;
}

/** What `import * as` gives in a compiler's CommonJS output. */
export function compiledNamespaceOf(exports: unknown): unknown {
  if (Object(exports) !== exports) return { default: exports };
  if ((exports as Exports).__esModule) return exports;
  if (typeof exports === 'function')
    // Without `esModuleInterop`, TypeScript lets code call such a namespace.
    return new Proxy(exports, {
      get: (target, key) => (key === 'default' ? target : Reflect.get(target, key)),
    });
  const namespace: Exports = {};
  for (const name of Object.getOwnPropertyNames(exports)) {
    const get = (): unknown => (exports as Exports)[name];
    if (name !== 'default') Object.defineProperty(namespace, name, { get, enumerable: true });
  }
  return Object.assign(namespace, { default: exports });
}
