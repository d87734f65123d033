// A real redis-server on a loopback port of its own.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createClient } from 'redis';
import { onTestFinished } from 'vitest';

export const missing = spawnSync('redis-server', ['--version']).status !== 0;
if (missing && process.env.CI) throw new Error('redis-server is not on PATH, and CI may not skip its tests.');
if (missing) console.warn('The Redis tests were skipped: redis-server is not on PATH.');

/** Resolves to the first match of `pattern` in what a process prints. */
export function printed(child, pattern) {
  return new Promise((resolve, reject) => {
    let output = '';
    child.stdout.on('data', (chunk) => pattern.test((output += chunk)) && resolve(pattern.exec(output)));
    child.once('exit', () => reject(new Error(`It exited after printing: ${output}`)));
  });
}

export async function kill(child) {
  if (child.exitCode === null && child.signalCode === null && child.kill('SIGKILL'))
    await once(child, 'exit');
}

export async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

/** With `sentinelRules` it is a Sentinel. */
export async function startRedis(settings = {}, sentinelRules?) {
  const port = await freePort();
  const dir = mkdtempSync(join(tmpdir(), 'sinter-redis-'));
  const all = { bind: '127.0.0.1', port, dir: JSON.stringify(dir), save: '""', ...settings };
  const lines = [
    ...Object.entries(all).map((entry) => entry.join(' ')),
    ...(sentinelRules ?? []).map((rule) => `sentinel ${rule}`),
  ];
  writeFileSync(join(dir, 'redis.conf'), lines.join('\n'));
  let child;
  const start = () => {
    child = spawn('redis-server', [join(dir, 'redis.conf'), ...(sentinelRules ? ['--sentinel'] : [])]);
    return printed(child, /Ready to accept|Sentinel ID/);
  };
  await start();
  const url = `redis://127.0.0.1:${port}`;
  const client = createClient({ url, socket: { reconnectStrategy: 20 } }).on('error', () => {});
  onTestFinished(async () => {
    client.destroy();
    await kill(child);
    rmSync(dir, { recursive: true });
  });
  await client.connect();
  return { url, port, client, start, stop: () => kill(child), signal: (name) => child.kill(name) };
}
