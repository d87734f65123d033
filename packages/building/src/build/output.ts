import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { SinterError } from '#api';
import { MANIFEST, OWN_DIRECTORY } from '../run/manifest.js';

const FILE_LIST = 'files.json';

/** The directory that a build writes to. Whatever else is in it, such as assets or `node_modules`, stays. */
export class Output {
  readonly #directory: string;
  readonly #staging: string;
  /** The files outside its own directory that the last build wrote. */
  readonly #earlier: readonly string[];

  /** `files` are those that this build is to write beside its own directory. */
  constructor(directory: string, files: readonly string[]) {
    this.#directory = directory;
    this.#staging = join(directory, `${OWN_DIRECTORY}.partial`);
    const list = join(directory, OWN_DIRECTORY, FILE_LIST);
    const isBuilt = existsSync(join(directory, OWN_DIRECTORY, MANIFEST)) && existsSync(list);
    this.#earlier = isBuilt ? this.#attempt(() => JSON.parse(readFileSync(list, 'utf8')) as string[]) : [];
    const foreign = [...files, ...(isBuilt ? [] : [OWN_DIRECTORY])].find(
      (file) => !this.#earlier.includes(file) && existsSync(join(directory, file)),
    );
    if (foreign === undefined) return;
    const message = `${relative('.', join(directory, foreign))} was not written by "sinter build", and would be lost.\nName another directory with --out.`;
    throw new SinterError('build-failed', message);
  }

  /** Writes a file of its own directory, which takes the place of the earlier one at `finish`. Returns its present path. */
  stage(name: string, content: string | Uint8Array): string {
    const path = join(this.#staging, name);
    this.#attempt(() => writeFileSync(path, content));
    return path;
  }

  begin(): void {
    this.#attempt(() => {
      rmSync(this.#staging, { recursive: true, force: true });
      mkdirSync(this.#staging, { recursive: true });
    });
  }

  finish(files: ReadonlyMap<string, string>): void {
    this.stage(FILE_LIST, JSON.stringify([...files.keys()]));
    this.#attempt(() => {
      const own = join(this.#directory, OWN_DIRECTORY);
      for (const file of this.#earlier)
        if (!file.split('/').includes('..')) rmSync(join(this.#directory, file), { force: true });
      rmSync(own, { recursive: true, force: true });
      renameSync(this.#staging, own);
      for (const [file, text] of files) {
        mkdirSync(dirname(join(this.#directory, file)), { recursive: true });
        writeFileSync(join(this.#directory, file), text, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
      }
    });
  }

  #attempt<R>(work: () => R): R {
    try {
      return work();
    } catch (cause) {
      const message = `The build cannot be written to ${this.#directory}: ${(cause as Error).message}\nName a directory that this process can write to, and that has room.`;
      throw new SinterError('build-failed', message, { cause });
    }
  }
}
