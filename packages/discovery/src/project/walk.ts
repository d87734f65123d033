import { isWithin, joinPath } from '#model';
import type { Disk } from '../input/disk.js';
import type { PathTest } from './compilation.js';

export interface Walk {
  /** A directory, or a single file. */
  readonly base: string;
  readonly enters: PathTest;
  readonly accepts: PathTest;
}

/** The files that a walk accepts: for each real path, the path by which it was reached. */
export function walkFiles(disk: Disk, { base, enters, accepts }: Walk): Map<string, string> {
  const found = new Map<string, string>();
  const visited = new Set<string>();
  const links: [path: string, realParent?: string][] = [[base]];

  function visit(directory: string, real: string): void {
    if (visited.has(real)) return;
    visited.add(real);
    for (const [name, kind] of disk.list(directory)) {
      if (name === 'node_modules') continue;
      const path = joinPath(directory, name);
      if (kind === 'link') links.push([path, real]);
      else if (kind === 'directory') {
        if (enters(path)) visit(path, joinPath(real, name));
      } else if (accepts(path)) found.set(real === directory ? path : joinPath(real, name), path);
    }
  }

  // Links wait until the real directories are done, so that a file is known by its own path if it has one.
  for (const [path, realParent] of links) {
    const target = disk.follow(path);
    if (!target) continue;
    if (!target.isDirectory) {
      if (accepts(path) && !found.has(target.path)) found.set(target.path, path);
    } else if (realParent === undefined || (enters(path) && !isWithin(target.path, realParent))) {
      visit(path, target.path);
    }
  }
  return found;
}
