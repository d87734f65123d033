import { asNamespace, defaultOf, namespaceOf, type Exports } from './interop.js';

/** A module as its importers see it. */
export abstract class LoadedModule {
  /** Set from its start until it has run, if it has to wait for that. */
  pending: Promise<void> | undefined;
  /** They copy its exports into their own variables, and are called when those change. */
  followers: (() => void)[] | undefined;
  #namespace: { of: unknown; asNode: boolean; value: unknown } | undefined;

  abstract get exports(): Exports;
  abstract get isEsModule(): boolean;
  abstract get hasStarted(): boolean;
  /** Its exports will stay as they are. */
  abstract get isSettled(): boolean;

  /** Runs it unless that has begun. Throws what it has thrown. */
  abstract start(): void;

  /** What `require` gives. */
  required(): unknown {
    this.start();
    if (this.pending) throw awaitsError(this.pending);
    return this.isEsModule ? asNamespace(this.exports) : this.exports;
  }

  /** What `import()` gives. */
  async imported(asNode: boolean): Promise<unknown> {
    // The importer may be one of its imports, and has to run to its end first.
    await Promise.resolve();
    this.start();
    await this.pending;
    return this.asNamespace(asNode);
  }

  asDefault(asNode: boolean): unknown {
    return this.isEsModule ? this.exports.default : defaultOf(this.exports, asNode);
  }

  asNamespace(asNode: boolean): unknown {
    const { exports } = this;
    if (this.isEsModule) return asNamespace(exports);
    if (this.#namespace?.of !== exports || this.#namespace.asNode !== asNode || !this.isSettled)
      this.#namespace = { of: exports, asNode, value: namespaceOf(exports, asNode) };
    return this.#namespace.value;
  }

  protected notify(): void {
    if (this.followers) for (const refresh of this.followers) refresh();
  }
}

export function awaitsError(pending: Promise<void>): Error {
  // Whoever imports it later hears of its failure.
  pending.catch(() => {});
  const message = 'require() cannot load a module that has a top-level await, or imports one. Use import().';
  return Object.assign(new Error(message), { code: 'ERR_REQUIRE_ASYNC_MODULE' });
}
