// The part of the loader hooks that needs the resolver and the compiler.
import { exportNamesOf } from '../link/export-names.js';
import type { Modules } from '../link/modules.js';
import { standInFor } from '../link/stand-in.js';
import { RUN_SOURCE } from './session.js';

export { openModules } from './session.js';
export { sourceAt } from './sources.js';

export function standInOf(modules: Modules, path: string): string {
  const module = modules.compiled(path);
  const format = 'problem' in module ? 'module' : module.format;
  const call = `globalThis[Symbol.for(${JSON.stringify(RUN_SOURCE)})](${JSON.stringify(path)})`;
  return standInFor(call, {
    asEsModule: true,
    format,
    names: exportNamesOf(modules, path),
    waits: format === 'module',
  });
}
