// A TypeScript project on disk, written and compiled as a user would.
import { mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { runCommand } from './command.js';

// By path, because `node_modules/.bin/tsc` belongs to whichever TypeScript was installed last.
const TSC = join(dirname(createRequire(import.meta.url).resolve('typescript/package.json')), 'bin', 'tsc');

export function writeProject(directory: string, files: Readonly<Record<string, string>>): void {
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(directory, path)), { recursive: true });
    writeFileSync(join(directory, path), text);
  }
}

/** Compiles with this repository's `tsc`. A type error throws. */
export function compileProject(directory: string): void {
  runCommand(directory, process.execPath, [TSC, '-p', '.']);
}
