export type Exports = Record<PropertyKey, unknown>;

/** Reads the present value of an export. */
export type Binding = () => unknown;

/** What a name leads to when two `export *` statements give it different meanings. */
export const AMBIGUOUS: unique symbol = Symbol('ambiguous');

/** The names that a search has already asked each module for, so that it ends in a cycle. */
export type Asked = Map<LoadedModule, Set<string>>;

/**
 * A module as its importers see it. A parameter `asNode` chooses what an `import` gets of CommonJS: true is Node's rule,
 * and false that of compilers and bundlers, which go by `__esModule`.
 */
export abstract class LoadedModule {
  /** The state of `evaluation.ts`, which follows the specification's Cyclic Module Record. */
  status: 'new' | 'evaluating' | 'waiting' | 'evaluated' = 'new';
  failure: { readonly error: unknown } | undefined;
  /** The first module of its cycle to be entered. The cycle has finished when that module has. */
  cycleRoot: LoadedModule = this;
  waiting: Waiting | undefined;

  /** Whether its own code has a top-level `await`. */
  abstract readonly awaits: boolean;

  /** Prepares its bindings without running it, and returns the modules that must run before it. */
  abstract link(): readonly LoadedModule[];

  /** Runs its own code as part of an import. It returns a promise only if it has not finished. */
  abstract execute(mayWait: boolean): Promise<unknown> | undefined;

  /** What `require` gives. `parent` is the `module` of the code that asks. */
  abstract required(parent?: object): unknown;

  abstract namespace(asNode: boolean): unknown;
  abstract exportedNames(seen: Set<LoadedModule>): readonly string[];
  abstract resolveExport(
    name: string,
    asNode: boolean,
    asked?: Asked,
  ): Binding | typeof AMBIGUOUS | undefined;

  /** True if the module has to be imported asynchronously, although no `await` makes it so. */
  get needsTurn(): boolean {
    return false;
  }
}

/** The record of a module that cannot finish at once. */
export interface Waiting {
  /** Modules that become ready together run in this order. */
  readonly order: number;
  /** The number of modules that it still waits for. */
  pending: number;
  readonly importers: LoadedModule[];
  readonly listeners: (() => void)[];
}

/** Builds an object with the looks of a namespace. */
export function namespaceWith(bindings: Iterable<readonly [name: string, read: Binding]>): Exports {
  const namespace = Object.create(null) as Exports;
  for (const [name, get] of [...bindings].sort(([a], [b]) => (a < b ? -1 : 1)))
    Object.defineProperty(namespace, name, { get, enumerable: true });
  return Object.defineProperty(namespace, Symbol.toStringTag, { value: 'Module' });
}

export function missingExport(module: string, name: string): SyntaxError {
  return new SyntaxError(`The requested module '${module}' does not provide an export named '${name}'`);
}
