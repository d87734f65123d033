import { basename, sep } from 'node:path';
import type { ReadLog, Refreshed } from '#build';
import { SETTINGS_FILE, type TreeWatcher } from '../watch/tree-watcher.js';

const SOURCE = /\.[cm]?tsx?$/;
const TEST = /[.-](?:test|spec)\.[^/\\]*$|[\\/]__(?:tests|mocks)__[\\/]/;
const POLL = 100;

/** What one run of the app depends on, so that a change to any other file does not restart it. */
export class RunInputs {
  /** Undefined if the project could not be read. */
  project: Refreshed | undefined;
  readonly #log: ReadLog;
  readonly #watcher: TreeWatcher;
  readonly #timer: NodeJS.Timeout;
  readonly #files = new Set<string>();
  /** The directories in which the app looks for modules. */
  readonly #searched: string[] = [];

  constructor(log: ReadLog, watcher: TreeWatcher) {
    this.#log = log;
    this.#watcher = watcher;
    this.#timer = setInterval(() => this.#catchUp(), POLL).unref();
  }

  /** `isNew` says that the file has just been added. A run that `hasFailed` may have been missing it. */
  includes(path: string, isNew: boolean, hasFailed: boolean): boolean {
    this.#catchUp();
    if (this.#files.has(path) || SETTINGS_FILE.test(basename(path))) return true;
    if (TEST.test(path)) return this.project?.sources.includes(path) ?? false;
    if (!this.project || hasFailed) return isNew || SOURCE.test(path);
    if (!SOURCE.test(path)) return false;
    const { hasContainer, sources } = this.project;
    return (
      (hasContainer && (isNew || sources.includes(path))) ||
      (isNew && this.#searched.some((each) => path.startsWith(each)))
    );
  }

  close(): void {
    clearInterval(this.#timer);
    this.#log.remove();
  }

  #catchUp(): void {
    for (const path of this.#log.takeNew()) {
      if (path.endsWith('/')) this.#searched.push(path.slice(0, -1) + sep);
      else this.#watcher.addFile(path);
      this.#files.add(path);
    }
  }
}
