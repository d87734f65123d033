// The files that the app has read under `sinter dev`. Its threads and child processes have no channel to the command, so
// all of them append to one file.
import {
  appendFileSync,
  closeSync,
  fstatSync,
  mkdtempSync,
  openSync,
  readSync,
  rmSync,
  writeSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

/** Gives the function by which one thread adds to the log. A path that ends with `/` stands for all files below it. */
export function logWriter(log: string): (path: string) => void {
  const written = new Set<string>();
  let descriptor: number | undefined;
  return (path) => {
    if (written.size === written.add(path).size) return;
    try {
      writeSync((descriptor ??= openSync(log, 'a')), `${JSON.stringify(path)}\n`);
    } catch {
      // The command has ended, and has removed the log.
    }
  };
}

/** The command's side of the log of one run. */
export class ReadLog {
  readonly path = join(mkdtempSync(join(tmpdir(), 'sinter-dev-')), 'read');
  #position = 0;

  constructor() {
    appendFileSync(this.path, '');
  }

  /** The paths that have been added since the last call. */
  takeNew(): string[] {
    const descriptor = openSync(this.path, 'a+');
    try {
      const bytes = Buffer.alloc(Math.max(0, fstatSync(descriptor).size - this.#position));
      readSync(descriptor, bytes, 0, bytes.length, this.#position);
      const length = bytes.lastIndexOf('\n') + 1;
      this.#position += length;
      return bytes
        .toString('utf8', 0, length)
        .split('\n')
        .slice(0, -1)
        .map((line) => JSON.parse(line) as string);
    } finally {
      closeSync(descriptor);
    }
  }

  remove(): void {
    rmSync(dirname(this.path), { recursive: true, force: true });
  }
}
