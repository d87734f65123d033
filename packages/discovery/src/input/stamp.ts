import { statSync, type Stats } from 'node:fs';

/** Changes whenever a file or directory does. A program can restore `mtime`, but not `ctime`. */
export type Stamp = readonly [ctime: number, mtime: number, size: number, inode: number];

export const STAMP_LENGTH = 4;
const ABSENT: Stamp = [0, 0, 0, 0];
/** Matches nothing, so that the next boot looks at the content. */
export const UNTRUSTED: Stamp = [0, 0, -1, 0];

const FINE_TICK_MS = 25;
const COARSE_TICK_MS = 2000;
const QUIETLY = { throwIfNoEntry: false } as const;

export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path, QUIETLY);
  } catch {
    return undefined;
  }
}

/** The stamp to record. Call it before reading the content that it is to vouch for. */
export function stampOf(stats: Stats | undefined): Stamp {
  if (!stats) return ABSENT;
  const { ctimeMs, mtimeMs, size, ino } = stats;
  // A second write within the same tick of the file system's clock would leave the times as they are.
  const tick = ctimeMs % 1000 === 0 ? COARSE_TICK_MS : FINE_TICK_MS;
  const now = Date.now();
  if (Math.abs(now - ctimeMs) <= tick || Math.abs(now - mtimeMs) <= tick) return UNTRUSTED;
  return [ctimeMs, mtimeMs, size, ino];
}

/** The indexes of the paths whose stamps differ from the recorded ones, which are laid end to end. */
export function findTouched(root: string, paths: readonly string[], stamps: readonly number[]): number[] {
  const touched: number[] = [];
  for (let index = 0, at = 0; index < paths.length; index++, at += STAMP_LENGTH) {
    const path = paths[index]!;
    // Only a path on another Windows drive is not relative.
    const stats = statOf(path.startsWith(':/', 1) ? path : `${root}/${path}`);
    const same = stats
      ? stats.ctimeMs === stamps[at] &&
        stats.mtimeMs === stamps[at + 1] &&
        stats.size === stamps[at + 2] &&
        stats.ino === stamps[at + 3]
      : stamps[at + 2] === 0 && stamps[at] === 0 && stamps[at + 3] === 0;
    if (!same) touched.push(index);
  }
  return touched;
}
