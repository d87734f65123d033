import { readdirSync, statSync, type Dirent } from 'node:fs';
import { join } from 'node:path';

/** Sources, builds (for extensions) and configuration. No file of the cache has such a name. */
const MATTERS =
  /\.[cm]?[jt]sx?$|^(?:tsconfig.*|package(?:-lock)?|sinter\.config)\.json$|^sinter-index\.jsonl$/;

function entriesOf(directory: string): Dirent[] {
  try {
    return readdirSync(directory, { withFileTypes: true });
  } catch {
    // It may have been deleted a moment ago.
    return [];
  }
}

function stampOf(path: string): string {
  try {
    const { size, mtimeMs, ino } = statSync(path);
    return `${path}:${size}:${mtimeMs}:${ino}`;
  } catch {
    return path;
  }
}

/**
 * A text that changes whenever a file that matters does. Unlike file events, comparing these works on
 * every file system, and needs no watch on `node_modules`.
 */
export function stampTree(directory: string): string {
  return entriesOf(directory)
    .filter(({ name }) => name !== 'node_modules' && !name.startsWith('.'))
    .map((entry) => {
      const path = join(directory, entry.name);
      if (entry.isDirectory()) return stampTree(path);
      return MATTERS.test(entry.name) ? stampOf(path) : '';
    })
    .join('');
}
