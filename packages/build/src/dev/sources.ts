import { existsSync } from 'node:fs';
import { SINTER } from '#model';
import { isInstalled, isModuleFile, NEEDS_COMPILING } from '../code/file-kinds.js';
import type { Modules } from '../link/modules.js';

/** Whether Sinter's loader runs the file. It runs the project's and the workspace's, and leaves installed packages to Node. */
export function isRunFromSource(modules: Modules, path: string): boolean {
  if (!isModuleFile(path)) return false;
  return (
    NEEDS_COMPILING.test(path) || (!isInstalled(path) && modules.resolver.packageOf(path).name !== SINTER)
  );
}

/** The file to run for a path that some code has computed, as it would be after compiling. Undefined if that is Node's to load. */
export function sourceAt(modules: Modules, path: string): string | undefined {
  if (isInstalled(path)) return undefined;
  // From a source, the resolver knows that "./worker.js" stands for "./worker.ts".
  const found = modules.find(`${modules.root}/_.ts`, path, 'require');
  if (found === undefined || !existsSync(found) || !isRunFromSource(modules, found)) return undefined;
  // A script that is no part of the workspace is none of Sinter's concern.
  return NEEDS_COMPILING.test(found) || modules.resolver.scopeOf(found) !== undefined ? found : undefined;
}
