import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { childEnvironment, type Variables } from './child-environment.js';

export const REPOSITORY = fileURLToPath(new URL('../..', import.meta.url));

/** Runs plain Node to its end, and returns its standard output. A failure throws. */
export function runNode(
  directory: string,
  args: readonly string[],
  env?: Variables,
  node = process.execPath,
): string {
  return execFileSync(node, args, {
    cwd: directory,
    env: childEnvironment(env),
    encoding: 'utf8',
    timeout: 600_000,
    maxBuffer: Infinity,
    stdio: 'pipe',
  });
}

/** Another major version of Node, which is installed from npm when it is first needed. */
export function nodeOf(major: number | undefined): string {
  if (major === undefined) return process.execPath;
  const home = join(REPOSITORY, `benchmarks/.work/node-${major}`);
  const name = `node-${process.platform}-${process.arch}`;
  const path = join(home, 'node_modules', name, 'bin/node');
  if (!existsSync(path))
    execFileSync('npm', ['install', '--prefix', home, `${name}@${major}`], { stdio: 'pipe' });
  return path;
}

export const SINTER = join(REPOSITORY, 'packages/cli/dist/index.js');

export function runSinter(directory: string, args: readonly string[], env?: Variables): string {
  return runNode(directory, [SINTER, ...args], env);
}

/** Compiles without checking types, which would take most of the time. */
export function transpile(directory: string): void {
  runNode(directory, [join(REPOSITORY, 'node_modules/typescript/bin/tsc'), '-p', '.', '--noCheck']);
}
