// Under Yarn's Plug'n'Play there is no node_modules. A table says where each package is, and `fs` can read in zip files.
import { withSlashes } from '#model';

interface PnpApi {
  resolveToUnqualified(
    request: string,
    issuer: string | null,
    options?: { considerBuiltins: boolean },
  ): string | null;
}

function apiAt(directory: string): PnpApi | undefined {
  if (process.versions.pnp === undefined) return undefined;
  const { findPnpApi } = process.getBuiltinModule('node:module') as {
    findPnpApi?: (path: string) => PnpApi | null;
  };
  return findPnpApi?.(`${directory}/`) ?? undefined;
}

/** The file that has the table. Undefined where Plug'n'Play does not apply. */
export function pnpTableAt(directory: string): string | undefined {
  const path = apiAt(directory)?.resolveToUnqualified('pnpapi', null);
  return path ? withSlashes(path) : undefined;
}

/** The directory of a package that code in `directory` may import. */
export function pnpPackage(directory: string, name: string): string | undefined {
  try {
    const path = apiAt(directory)?.resolveToUnqualified(name, `${directory}/`, { considerBuiltins: false });
    return path ? withSlashes(path).replace(/\/$/, '') : undefined;
  } catch {
    // The package is not a dependency there.
    return undefined;
  }
}
