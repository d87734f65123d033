// What the code that the plugin writes into a program calls. It imports nothing, since a module that
// only declares a plain class may also end up in a browser's bundle.

export interface Marks {
  readonly ids: WeakMap<object, string>;
  readonly values: Map<string, Function>;
}

let ids: Marks['ids'] = new WeakMap();
let values: Marks['values'] = new Map();

export function currentMarks(): Marks {
  return { ids, values };
}

/** A bundle that leaves Sinter out has a copy of this module, and hands over what that records. */
export function adoptMarks(marks: Marks): void {
  ({ ids, values } = marks);
}

/** Ties a class or an annotation to its scanned identity. A class gets back the `name` that a minifier took. */
export function mark<T>(value: T, id: string, name?: string): T {
  if (typeof value !== 'function') return value;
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
  return ids.get(value);
}

/** What was last marked with the id, if its module has run. */
export function markedWith(id: string): Function | undefined {
  return values.get(id);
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

let runner: Runner | undefined;

export function setRunner(next: Runner): void {
  runner = next;
}

export function currentRunner(): Runner | undefined {
  return runner;
}
