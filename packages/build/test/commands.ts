import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { project, REPOSITORY } from '../../../tools/fixture/index.js';

export const SINTER = join(REPOSITORY, 'packages/cli/dist/index.js');
const ENVIRONMENT = { ...process.env, VITEST: '', NO_COLOR: '1', FORCE_COLOR: '0' };

/** A project that has only its sources. */
export const source = (files, options = {}) => project({}, options).write(files, { build: false });

export function node(cwd, args, env = {}) {
  return new Promise((resolve) => {
    execFile(
      process.execPath,
      args,
      { cwd, env: { ...ENVIRONMENT, ...env }, timeout: 55_000 },
      (error, stdout, stderr) =>
        resolve({ code: error ? (error.code ?? error.signal) : 0, stdout: stdout.trim(), stderr }),
    );
  });
}

export const tryToBuild = ({ root, entry = 'src/main.ts' }, ...args) =>
  node(root, [SINTER, 'build', entry, ...args]);

/** Builds the project, and returns a directory that holds a copy of the result and nothing else. */
export async function deploy(fixture, ...args) {
  expect(await tryToBuild(fixture, ...args)).toMatchObject({ code: 0 });
  return copyToServer(fixture);
}

function copyToServer(fixture) {
  const server = realpathSync(mkdtempSync(join(tmpdir(), 'sinter-server-')));
  onTestFinished(() => rmSync(server, { recursive: true }));
  cpSync(join(fixture.root, 'build'), join(server, 'build'), { recursive: true });
  return server;
}

/** Starts `sinter dev`. `until` gives what has been printed since its last call, once that matches. */
export function develop({ root }, ...args) {
  const child = spawn(process.execPath, [SINTER, 'dev', 'src/main.ts', ...args], {
    cwd: root,
    env: ENVIRONMENT,
  });
  const closed = once(child, 'close');
  let printed = { stdout: '', all: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (printed.stdout += text));
  for (const stream of [child.stdout, child.stderr])
    stream.setEncoding('utf8').on('data', (text) => (printed.all += text));
  const stop = async () => (child.kill(), (await closed)[0]);
  onTestFinished(stop);
  return {
    stop,
    async until(pattern) {
      await vi.waitFor(() => expect(printed.all).toMatch(pattern), { timeout: 20_000, interval: 10 });
      const seen = printed;
      printed = { stdout: '', all: '' };
      return seen;
    },
  };
}

/** Builds and deploys the project, and also gives what the command has reported. */
export async function builtAs(fixture, ...args) {
  const { code, stdout } = await tryToBuild(fixture, '--json', ...args);
  expect({ code, stdout }).toMatchObject({ code: 0, stdout: expect.not.stringContaining('"problems"') });
  return { built: JSON.parse(stdout), server: copyToServer(fixture) };
}

/** What the built app in a directory prints. It must succeed in silence otherwise. */
export async function printedBy(server) {
  const { code, stdout, stderr } = await node(server, ['build/main.js']);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
  return stdout;
}

export const compile = ({ root }) =>
  node(root, [join(REPOSITORY, 'node_modules/typescript/bin/tsc'), '--noCheck']);
