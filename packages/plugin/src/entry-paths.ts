import { realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';

/** The real paths of those entry points that are files, from any form of a bundler's input option. */
export function entryPaths(input: unknown, directory: string): string[] {
  if (typeof input === 'object' && input !== null)
    return Object.values(input).flatMap((each) => entryPaths(each, directory));
  if (typeof input !== 'string') return [];
  const path = ['', '.ts', '.js']
    .map((extension) => resolve(directory, input + extension))
    .find((each) => statSync(each, { throwIfNoEntry: false })?.isFile());
  return path === undefined ? [] : [realpathSync.native(path)];
}
