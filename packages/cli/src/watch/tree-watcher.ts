import { existsSync, readdirSync, statSync, watch, type Dirent, type FSWatcher } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

/** Sources, and builds for extensions. */
const CODE = /\.[cm]?[jt]sx?$/;
/** No file of the cache has such a name. */
export const SETTINGS_FILE =
  /^(?:tsconfig.*|package(?:-lock)?|sinter\.config)\.json$|^sinter-index\.jsonl$|^\.env(?:\.|$)/;
const PAUSE = 300;
/** An editor's save, or a checkout, is taken to be over after this long without an event. */
const QUIET = 15;

export interface Changes {
  readonly files: readonly string[];
  readonly directories: ReadonlySet<string>;
}

/** Whether a change to the file counts. */
type Filter = (path: string, isNew: boolean) => boolean;

interface Watched {
  /** For each file that matters, a text that changes with it. */
  stamps: ReadonlyMap<string, string>;
  readonly watcher: FSWatcher | undefined;
}

/**
 * Tells when files that matter change. Comparing stamps works on every file system, and needs no watch on
 * `node_modules`. File events, where there are any, only make it look sooner.
 */
export class TreeWatcher {
  readonly #directories = new Map<string, Watched>();
  readonly #files = new Set<string>();
  readonly #suspects = new Set<string>();
  readonly #names: readonly RegExp[];
  #counts: Filter = () => true;
  #ignored: readonly string[] = [];
  #wake: (() => void) | undefined;
  #pause = PAUSE;

  /** `others` matches the names of further files that may matter. */
  constructor(root: string, others?: RegExp) {
    this.#names = [CODE, SETTINGS_FILE, ...(others ? [others] : [])];
    this.add(root);
  }

  /** Watches a directory, and those below it. */
  add(directory: string): void {
    if (!this.#directories.has(directory)) this.#look(directory, undefined);
  }

  /** Makes a file matter whatever its name is. */
  addFile(path: string): void {
    if (this.#files.size === this.#files.add(path).size) return;
    const watched = this.#directories.get(dirname(path));
    if (!watched) this.add(dirname(path));
    else if (!watched.stamps.has(path)) watched.stamps = new Map(watched.stamps).set(path, stampOf(path));
  }

  /** JavaScript in these directories is a compiler's output, and does not matter. */
  ignore(directories: readonly string[]): void {
    this.#ignored = directories;
  }

  /** Resolves once something has changed since the last call, and has then been left alone for a moment. */
  async next(counts: Filter = () => true): Promise<Changes> {
    this.#counts = counts;
    const files: string[] = [];
    while (files.length === 0) {
      if (this.#suspects.size === 0) await this.#waitForSuspects();
      while (this.#suspects.size > 0) {
        await sleep(QUIET);
        const suspects = [...this.#suspects];
        this.#suspects.clear();
        const known: number = files.length;
        const startedAt = performance.now();
        for (const directory of suspects) this.#look(directory, files);
        // A large project is looked at less often, so that watching takes little of a core.
        if (suspects.length === this.#directories.size)
          this.#pause = Math.max(PAUSE, 20 * (performance.now() - startedAt));
        // A file that does not matter may never stop changing.
        if (files.length === known) break;
      }
    }
    return { files: [...new Set(files)], directories: new Set(files.map((file) => dirname(file))) };
  }

  async #waitForSuspects(): Promise<void> {
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, this.#pause);
      this.#wake = () => resolve(clearTimeout(timer));
    });
    if (this.#suspects.size === 0)
      for (const directory of this.#directories.keys()) this.#suspects.add(directory);
  }

  #look(directory: string, changed: string[] | undefined): void {
    const watched = this.#directories.get(directory) ?? {
      stamps: new Map<string, string>(),
      watcher: this.#listen(directory),
    };
    this.#directories.set(directory, watched);
    const stamps = new Map<string, string>();
    for (const entry of entriesOf(directory)) {
      const { name } = entry;
      const path = join(directory, name);
      if (!entry.isDirectory()) {
        if (
          (this.#names.some((each) => each.test(name)) && !/^\.(?!env)/.test(name)) ||
          this.#files.has(path)
        )
          stamps.set(path, stampOf(path));
      } else if (name !== 'node_modules' && !name.startsWith('.') && !this.#directories.has(path))
        this.#look(path, changed);
    }
    const before = watched.stamps;
    watched.stamps = stamps;
    for (const path of changed ? new Set([...stamps.keys(), ...before.keys()]) : []) {
      const differs = stamps.get(path) !== before.get(path) && !this.#isOutput(path);
      if (differs && this.#counts(path, !before.has(path))) changed!.push(path);
    }
    if (existsSync(directory)) return;
    watched.watcher?.close();
    this.#directories.delete(directory);
  }

  #isOutput(path: string): boolean {
    return (
      /\.(?:[cm]?jsx?|d\.[cm]?ts|jsonl)$/.test(path) &&
      !this.#files.has(path) &&
      this.#ignored.some((each) => path.startsWith(join(each, '/')))
    );
  }

  #listen(directory: string): FSWatcher | undefined {
    const suspect = (): void => {
      this.#suspects.add(directory);
      this.#wake?.();
    };
    try {
      return watch(directory, suspect).on('error', suspect);
    } catch {
      // The system may have run out of watches.
      return undefined;
    }
  }
}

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
    return `${size}:${mtimeMs}:${ino}`;
  } catch {
    return '';
  }
}
