// The functions that the code of the plugin and the build calls. This module imports nothing, since a module that
// only declares a plain class may also end up in a browser's bundle. Each bundle may thus have its own copy of it.

export interface Marks {
  /** The type of each marked class or annotation. All copies of this module share one table. */
  readonly ids: WeakMap<object, string>;
  /** The class or annotation of each type. Each copy has its own table, since two bundles may both hold a class. */
  readonly values: Map<string, Function>;
}

/** Is called with a value that has no mark, and may give it one. */
type LateMarks = (value: object) => void;

interface SharedState {
  ids: Marks['ids'];
  readonly lateMarks: Set<LateMarks>;
  runner?: Runner;
}

/** Copies of other releases read this object too, so a change to its shape needs a new key. */
const shared = ((globalThis as Record<symbol, SharedState | undefined>)[Symbol.for('sinter-di.marks.1')] ??= {
  ids: new WeakMap(),
  lateMarks: new Set(),
});
const ownValues: Marks['values'] = new Map();

export function currentMarks(): Marks {
  return { ids: shared.ids, values: ownValues };
}

/** Ties a class or an annotation to its scanned identity. A class gets back the `name` that a minifier took. */
export function mark<T>(value: T, id: string, name?: string): T {
  return markInto(ownValues, value, id, name);
}

export function markInto<T>(values: Marks['values'], value: T, id: string, name?: string): T {
  if (typeof value !== 'function') return value;
  const { ids } = shared;
  ids.set(value, id);
  values.set(id, value);
  if (name === undefined) return value;
  // Another library's decorator may have put a Proxy in the place of the class that instances name.
  const made: unknown = (value.prototype as object | undefined)?.constructor;
  if (made !== value && typeof made === 'function' && made.prototype === value.prototype) ids.set(made, id);
  if (value.name !== name && Object.getOwnPropertyDescriptor(value, 'name')?.writable === false)
    Reflect.defineProperty(value, 'name', { value: name });
  return value;
}

export function markOf(value: object): string | undefined {
  if (!shared.ids.has(value)) for (const markLate of shared.lateMarks) markLate(value);
  return shared.ids.get(value);
}

export function addLateMarks(markLate: LateMarks): void {
  shared.lateMarks.add(markLate);
}

export function removeLateMarks(markLate: LateMarks): void {
  shared.lateMarks.delete(markLate);
}

/** For tests that run more than one built app in a process. */
export function forgetMarks(): void {
  shared.ids = new WeakMap();
  shared.lateMarks.clear();
  ownValues.clear();
}

/** A test runner or development server that transforms source. It supplies the defaults of two options. */
export interface Runner {
  readonly root: string;
  readonly importModule: (url: string) => Promise<unknown>;
  /** Loads a file at once, or throws as `require` does for a module that awaits. */
  readonly requireModule?: (path: string) => unknown;
  /** Whether it runs the sources of the library in that directory, because the library's build is out of date. */
  readonly compilesLibrary?: (directory: string) => boolean;
}

export function setRunner(runner: Runner): void {
  shared.runner = runner;
}

export function currentRunner(): Runner | undefined {
  return shared.runner;
}
