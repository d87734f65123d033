import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished, type TestContext } from 'vitest';

const MAIN = fileURLToPath(new URL('../dist/main.js', import.meta.url));
export const SOURCE = fileURLToPath(new URL('../src/main.ts', import.meta.url));
export const SINTER = fileURLToPath(new URL('../../../packages/cli/dist/index.js', import.meta.url));

/** Builds the shop into a directory that has nothing else but its data, and returns what to start. */
export function deployShop(): string {
  const home = mkdtempSync(join(tmpdir(), 'shop-'));
  onTestFinished(() => rmSync(home, { recursive: true }));
  execFileSync(process.execPath, [SINTER, 'build', SOURCE, '--out', join(home, 'build')], { stdio: 'pipe' });
  cpSync(new URL('../data', import.meta.url), join(home, 'data'), { recursive: true });
  return join(home, 'build/main.js');
}

/** The path of a program. Without it the test is skipped, except in CI, where it fails. */
export function need(program: string, skip: TestContext['skip']): string {
  const path = (process.env.PATH ?? '')
    .split(delimiter)
    .map((directory) => join(directory, program))
    .find(existsSync);
  if (path) return path;
  const message = `${program} is not on PATH. Install it to run this test.`;
  if (process.env.CI) throw new Error(message);
  console.warn(`Skipped: ${message}`);
  return skip(message);
}

/** Starts a process that ends with the test, and waits until it prints `ready`. */
async function start(command: string, args: string[], ready: RegExp, env = {}) {
  const child = spawn(command, args, { cwd: tmpdir(), env: { ...process.env, ...env } });
  const closed = once(child, 'close');
  let output = '';
  const stop = async (signal: NodeJS.Signals = 'SIGTERM') => {
    child.kill(signal);
    const [code] = await closed;
    return { code, output };
  };
  onTestFinished(async () => {
    await stop('SIGKILL');
  });
  const match = await new Promise<RegExpExecArray>((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding('utf8').on('data', (text) => {
        const found = ready.exec((output += text));
        if (found) resolve(found);
      });
    }
    closed.then(([code]) => reject(new Error(`Exited with ${code}:\n${output}`)), reject);
  });
  return { match, stop };
}

export async function startShop(env = {}, args = [MAIN]) {
  const { match, stop } = await start(process.execPath, args, /open at (\S+)\n/, {
    PORT: '0',
    REDIS_URL: '',
    PROBE: '',
    ...env,
  });
  return { url: match[1]!, probe: /Probe is at (\S+)/.exec(match.input)?.[1], stop };
}

export async function occupyPort(port = 0) {
  const server = createServer();
  await once(server.listen(port, '127.0.0.1'), 'listening');
  const release = () => new Promise<void>((resolve) => server.close(() => resolve()));
  onTestFinished(release);
  return { port: (server.address() as { port: number }).port, release };
}

export async function startRedis(skip: TestContext['skip']) {
  const program = need('redis-server', skip);
  const { port, release } = await occupyPort();
  await release();
  const { stop } = await start(
    program,
    ['--bind', '127.0.0.1', '--port', `${port}`, '--save', ''],
    /Ready to accept/,
  );
  return { url: `redis://127.0.0.1:${port}`, stop };
}
