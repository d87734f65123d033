// Runs beside a watched program, until the watcher ends or a later boot has started a process of its own.
import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync, type Dirent } from 'node:fs';
import { dirname, join } from 'node:path';

export interface Job {
  /** The process of the boot. */
  readonly owner: number;
  readonly watcher: number;
  /** The file that the watcher restarts for. */
  readonly signal: string;
  readonly directories: readonly string[];
  readonly missing: readonly string[];
}

const PAUSE_MS = 300;
const SOURCE = /(?<!\.d|[.-]test|[.-]spec)\.[cm]?tsx?$/;

const path = process.argv[2]!;
const text = readFileSync(path, 'utf8');
const { watcher, signal, directories, missing } = JSON.parse(text) as Job;
const known = new Set(
  directories.flatMap((directory) => entriesOf(directory).map(({ name }) => join(directory, name))),
);

function entriesOf(directory: string): Dirent[] {
  try {
    return readdirSync(directory, { withFileTypes: true }).filter(
      ({ name }) => name !== 'node_modules' && !name.startsWith('.'),
    );
  } catch {
    return [];
  }
}

function hasNewSource(directory: string): boolean {
  return entriesOf(directory).some((entry) => {
    const inner = join(directory, entry.name);
    return !known.has(inner) && (entry.isDirectory() ? hasNewSource(inner) : SOURCE.test(entry.name));
  });
}

function isRunning(id: number): boolean {
  try {
    return process.kill(id, 0);
  } catch {
    return false;
  }
}

function end(): never {
  rmSync(dirname(path), { recursive: true, force: true });
  process.exit();
}

let hasSignalled = false;
for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, end);
setInterval(() => {
  if (!isRunning(watcher)) end();
  if (readFileSync(path, 'utf8') !== text) process.exit();
  if (hasSignalled || !(directories.some(hasNewSource) || missing.some((file) => existsSync(file)))) return;
  hasSignalled = true;
  writeFileSync(signal, String(Date.now()));
}, PAUSE_MS);
