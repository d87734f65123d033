// Projects outside the checkout that have `sinter-di` installed the way a user gets it.
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { runCommand } from './command.js';
import { writeProject } from './project.js';
import { REPOSITORY } from './repository.js';

/** A path that is deleted at the end of its `using` block. */
export interface Temporary extends Disposable {
  readonly path: string;
}

/** Packs the working tree. One tarball serves any number of projects. */
export function packTarball(): Temporary {
  return temporary((directory) => {
    runCommand(REPOSITORY, 'npm', ['pack', '--pack-destination', directory]);
    return join(directory, ...readdirSync(directory));
  });
}

/** The last commit, without uncommitted changes. npm clones it and installs it, and the `prepare` script of `tools` builds it. */
export function gitUrl(): string {
  const commit = runCommand(REPOSITORY, 'git', ['rev-parse', 'HEAD']).trim();
  return `git+${pathToFileURL(REPOSITORY).href}#${commit}`;
}

/** An ES module project of `files`, with `packages` (anything that `npm install` takes) installed. */
export function installProject(
  packages: readonly string[],
  files: Readonly<Record<string, string>>,
): Temporary {
  return temporary((directory) => {
    const manifest = JSON.stringify({ name: 'consumer', private: true, type: 'module' });
    writeProject(directory, { 'package.json': manifest, ...files });
    runCommand(directory, 'npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', ...packages]);
    return directory;
  });
}

function temporary(fill: (directory: string) => string): Temporary {
  const directory = mkdtempSync(join(tmpdir(), 'sinter-install-'));
  const remove = (): void => rmSync(directory, { recursive: true, force: true });
  try {
    return { path: fill(directory), [Symbol.dispose]: remove };
  } catch (error) {
    remove();
    throw error;
  }
}
