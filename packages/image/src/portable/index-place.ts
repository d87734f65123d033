// From a project to its portable index and back, where there may be no tsconfig to ask.
import { closeSync, existsSync, openSync, readdirSync, readSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { joinPath, withSlashes } from '#model';

export const PORTABLE_NAME = 'sinter-index.jsonl';

const MAX_DEPTH = 3;

/** The index in the project's directory, or in a build directory below it. */
export function findPortableIndex(root: string): string | undefined {
  const holdsIndex = (directory: string): boolean =>
    existsSync(joinPath(directory, PORTABLE_NAME)) && withSlashes(rootOfIndex(directory)) === root;
  const usual = joinPath(root, 'dist');
  if (holdsIndex(usual)) return joinPath(usual, PORTABLE_NAME);
  let level = [root];
  for (let depth = 0; level.length > 0; depth++) {
    const found = level.find(holdsIndex);
    if (found !== undefined) return joinPath(found, PORTABLE_NAME);
    level = depth < MAX_DEPTH ? level.flatMap(subdirectories) : [];
  }
  return undefined;
}

/** The project's directory; the index's own if only the content of the build directory was deployed. */
export function rootOfIndex(directory: string): string {
  // A damaged index is reported when it is opened.
  const recorded = recordedDirectory(join(directory, PORTABLE_NAME)) ?? 'dist';
  if (!withSlashes(directory).endsWith(`/${recorded}`)) return directory;
  return resolve(directory, ...recorded.split('/').map(() => '..'));
}

function recordedDirectory(path: string): string | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    const start = Buffer.alloc(2048);
    const [header] = start.toString('utf8', 0, readSync(descriptor, start)).split('\n', 1);
    const { directory } = JSON.parse(header!.trim()) as { directory?: unknown };
    return typeof directory === 'string' ? directory : undefined;
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

function subdirectories(directory: string): string[] {
  try {
    return readdirSync(directory, { withFileTypes: true })
      .filter((entry) => entry.isDirectory() && entry.name !== 'node_modules' && !entry.name.startsWith('.'))
      .map(({ name }) => joinPath(directory, name))
      .sort();
  } catch {
    return [];
  }
}
