import { joinPath } from '#model';
import { OBSERVERS } from '../input/observation.js';
import type { Watched } from '../input/disk.js';
import type { Entry, Snapshot } from '../cache/snapshot.js';

export interface Changes {
  /** The entries whose files have the content that they had, with their present stamps. */
  readonly intact: Map<string, Entry>;
  /** With present stamps; `undefined` if any has changed, and so which files there are or how imports resolve. */
  readonly watched: Watched[] | undefined;
  /** The same for what was read of installed packages. */
  readonly libraries: Watched[] | undefined;
}

/** Finds out which of the paths with a new stamp have really changed. `touched` indexes entries, then watched paths. */
export function findChanges(root: string, previous: Snapshot, touched: readonly number[]): Changes {
  const { entries } = previous;
  const intact = new Map<string, Entry>();
  for (const entry of entries) intact.set(entry.file, entry);
  const lists: (Watched[] | undefined)[] = [[...previous.watched], [...previous.libraries.watched]];
  for (const index of touched) {
    const entry = entries[index];
    if (entry) {
      const { stamp, digest } = OBSERVERS.content(joinPath(root, entry.file));
      if (digest === entry.digest) intact.set(entry.file, { ...entry, stamp });
      else intact.delete(entry.file);
      continue;
    }
    const offset = index - entries.length;
    const [list, at] = offset < previous.watched.length ? [0, offset] : [1, offset - previous.watched.length];
    const before = lists[list]?.[at];
    if (!before) continue;
    const { stamp, digest } = OBSERVERS[before.kind](joinPath(root, before.path));
    if (digest === before.digest) lists[list]![at] = { ...before, stamp };
    else lists[list] = undefined;
  }
  return { intact, watched: lists[0], libraries: lists[1] };
}
