// The parser and the resolver are native code, which only a boot that has to scan loads.
import { SinterError } from '#api';

/** Loads a package through Node itself. A test runner's sandbox has a `require` that cannot load ES modules. */
export function requireNatively(name: string): unknown {
  let loader = process.getBuiltinModule('node:module');
  // Jest hands out a subclass of Node's loader.
  while ('createRequire' in Object.getPrototypeOf(loader))
    loader = Object.getPrototypeOf(loader) as typeof loader;
  return loader.createRequire(import.meta.url)(name);
}

export function libraryUnavailable(name: string, purpose: string, cause: unknown): SinterError {
  return new SinterError(
    'parser-unavailable',
    `The index is missing or out of date, and ${name} cannot be loaded to ${purpose}. ` +
      "Install dependencies on this platform, optional ones included. Under Node's permission model, pass --allow-addons.",
    { cause },
  );
}
