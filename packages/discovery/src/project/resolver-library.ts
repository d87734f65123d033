import type * as Oxc from 'oxc-resolver';
import { libraryUnavailable, requireNatively } from '../input/native-library.js';

let library: typeof Oxc | undefined;

/** Loads `oxc-resolver` on first use. Each resolver caches what it sees of the disk, so none may outlive a boot. */
export function createResolver(options: Oxc.NapiResolveOptions): Oxc.ResolverFactory {
  try {
    library ??= requireNatively('oxc-resolver') as typeof Oxc;
  } catch (cause) {
    throw libraryUnavailable('oxc-resolver', 'resolve imports', cause);
  }
  return new library.ResolverFactory(options);
}
