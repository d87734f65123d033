import { createRequire } from 'node:module';
import type * as Oxc from 'oxc-resolver';
import { SinterError } from '#api';

let library: typeof Oxc | undefined;

/** Loads `oxc-resolver` on first use. Each resolver caches what it sees of the disk, so none may outlive a boot. */
export function createResolver(options: Oxc.NapiResolveOptions): Oxc.ResolverFactory {
  try {
    library ??= createRequire(import.meta.url)('oxc-resolver') as typeof Oxc;
  } catch (cause) {
    throw libraryUnavailable('oxc-resolver', 'resolve imports', cause);
  }
  return new library.ResolverFactory(options);
}

export function libraryUnavailable(name: string, purpose: string, cause: unknown): SinterError {
  return new SinterError(
    'parser-unavailable',
    `The index is missing or out of date, and ${name} cannot be loaded to ${purpose}. ` +
      "Install dependencies on this platform, optional ones included. Under Node's permission model, pass --allow-addons.",
    { cause },
  );
}
