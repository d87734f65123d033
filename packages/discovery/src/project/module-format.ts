import { dirname } from 'node:path';
import type { Compilation } from './compilation.js';
import type { Packages } from './packages.js';

/** The export condition that a file's imports take. */
export type ModuleFormat = 'import' | 'require';

export function formatOf(
  path: string,
  { emitsCommonJs, emitsEsModules }: Compilation,
  packages: Packages,
): ModuleFormat {
  if (/\.[cm][jt]s$/.test(path)) return path.at(-3) === 'm' ? 'import' : 'require';
  if (emitsCommonJs || emitsEsModules) return emitsCommonJs ? 'require' : 'import';
  const scope = packages.scopeOf(dirname(path));
  return scope !== undefined && packages.manifest(scope)!.type === 'module' ? 'import' : 'require';
}
