import { execFileSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { app, RESULT, type Dialect } from './app.js';
import { consumer, ENVIRONMENT, nodeOf, NPM_INSTALL, TARBALL, type Consumer } from './consumer.js';

const INDEX = 'dist/sinter-index.jsonl';

function release(dialect: Dialect, type: string): Consumer {
  const project = consumer(app(dialect, { type }));
  project.run('tsc 7');
  project.run('sinter', 'index');
  return project;
}

/** Root ignores permission bits, so it hands over to a user who does not. */
function runUnprivileged(cwd: string, ...args: string[]): string {
  const user = process.getuid?.() === 0 ? { uid: 65534, gid: 65534 } : {};
  const options = {
    cwd,
    env: ENVIRONMENT,
    stdio: 'pipe',
    encoding: 'utf8',
    timeout: 30_000,
    ...user,
  } as const;
  return execFileSync('./node', args, options).trim();
}

test.each([
  ['standard', 'module'],
  ['legacy', 'commonjs'],
] as const)('dist and its index run elsewhere, read-only, without a parser (%s, %s)', (dialect, type) => {
  const built = release(dialect, type);
  const server = consumer({}, tmpdir());
  for (const path of ['package.json', 'dist'])
    cpSync(join(built.path, path), join(server.path, path), { recursive: true });
  rmSync(built.path, { recursive: true });
  // The parser's native code is an optional dependency.
  server.exec('npm', ...NPM_INSTALL, '--omit=optional', TARBALL);
  // The Node that runs the tests may be in a home directory that the other user cannot enter.
  cpSync(nodeOf(24), join(server.path, 'node'), { dereference: true });

  server.exec('chmod', '-R', 'a=rX', '.');
  try {
    expect(() => runUnprivileged(server.path, '-e', `fs.mkdirSync('node_modules/.cache')`)).toThrow('EACCES');
    expect(runUnprivileged(server.path, 'dist/main.js')).toBe(RESULT);
    // No writes, threads, processes or addons.
    expect(runUnprivileged(server.path, '--permission', '--allow-fs-read=*', 'dist/main.js')).toBe(RESULT);
  } finally {
    server.exec('chmod', '-R', 'u+w', '.');
  }
});

test('the index is the same wherever it is made, and names no absolute path', () => {
  const [first, second] = [release('standard', 'module'), release('standard', 'module')];
  const index = readFileSync(join(first.path, INDEX), 'utf8');
  expect(index).toBe(readFileSync(join(second.path, INDEX), 'utf8'));
  expect(index).toContain('Checkout');
  expect(index).not.toContain(tmpdir());
});
