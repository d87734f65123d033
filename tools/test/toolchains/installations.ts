// Installations of the packed package beside other packages, each as a plain `npm install` makes it.
import { hash } from 'node:crypto';
import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { runCommand } from '../../src/command.js';
import type { Temporary } from '../../src/installed-project.js';

export const NPM_INSTALL = ['install', '--no-audit', '--no-fund', '--prefer-offline'];

/**
 * `prepare` fills a new directory, and Sinter is then added to it. With `TOOLCHAINS_HOME` set, the directory is kept
 * there under its `key`, and a later run only unpacks the new tarball into it.
 */
export function installation(tarball: string, key: string, prepare: (directory: string) => void): Temporary {
  const home = process.env.TOOLCHAINS_HOME;
  const path = home
    ? join(home, hash('sha1', key).slice(0, 10))
    : realpathSync(mkdtempSync(join(tmpdir(), 'sinter-install-')));
  const remove = () => rmSync(path, { recursive: true, force: true });
  const own = join(path, 'node_modules/sinter-di');
  if (existsSync(own)) {
    rmSync(join(own, 'packages'), { recursive: true });
    runCommand(own, 'tar', ['-xzf', tarball, '--strip-components=1']);
  } else {
    try {
      mkdirSync(path, { recursive: true });
      prepare(path);
      runCommand(path, 'npm', [...NPM_INSTALL, tarball]);
    } catch (error) {
      remove();
      throw error;
    }
  }
  return { path, [Symbol.dispose]: home ? () => {} : remove };
}

export function installBeside(tarball: string, packages: readonly string[]): Temporary {
  return installation(tarball, packages.join(), (directory) => {
    writeFileSync(join(directory, 'package.json'), JSON.stringify({ name: 'consumer', private: true }));
    runCommand(directory, 'npm', [...NPM_INSTALL, ...packages]);
  });
}
