import { existsSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { UsageError } from './command.js';

/** The project is known by its real path. The file, and its directories, need not exist. */
export function realPath(path: string): string {
  return existsSync(path) ? realpathSync.native(path) : join(realPath(dirname(path)), basename(path));
}

export function entryPath(given: string): string {
  const path = realPath(resolve(given));
  if (existsSync(path) && statSync(path).isFile() && /(?<!\.d)\.(?:[cm]?[jt]s|[jt]sx)$/.test(path))
    return path;
  throw new UsageError(
    `${given} is not a TypeScript or JavaScript file. Name the file that starts the app, such as src/main.ts.`,
  );
}
