import { execFileSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { project, REPOSITORY } from '../../../tools/fixture/index.js';
import { COMPILER_OPTIONS } from './programs.js';

const TRUSTED = {
  problems: [],
  trusted: [{ token: 'Settings', points: [expect.stringContaining('Mailer')] }],
};

/** The index and the wiring module among the samples were written by a release that marked a module `inNest`. */
const sample = (name) => readFileSync(new URL(`samples/${name}`, import.meta.url));

function sources(files = {}) {
  return project({}, { compilerOptions: COMPILER_OPTIONS }).write(
    { 'app.ts': sample('app.txt'), 'main.ts': sample('main.txt'), ...files },
    { build: false },
  );
}

function compiled(files) {
  const app = sources(files).install('@nestjs');
  execFileSync(join(REPOSITORY, 'node_modules/.bin/tsc'), { cwd: app.root });
  return app;
}

function check({ root }) {
  const command = join(REPOSITORY, 'packages/cli/dist/index.js');
  return JSON.parse(
    execFileSync(process.execPath, [command, 'check', '--json'], { cwd: root, encoding: 'utf8' }),
  );
}

test('sinter check finds the framework in the sources, though NestJS is not installed', () => {
  expect(check(sources())).toEqual(TRUSTED);
});

test('a boot with a stored plan does not load the planning code for NestJS', async () => {
  const report = `import { createRequire } from 'node:module';
    import './main.js';
    const loaded = () => Object.keys(createRequire(import.meta.url).cache);
    process.on('exit', () => console.log(loaded().some((path) => /nestjs.dist.planner/.test(path))));`;
  const app = compiled({ 'report.ts': Buffer.from(report) });
  expect((await app.run('report.ts')).stdout).toBe('shop\ntrue');
  await app.run('report.ts');
  expect((await app.run('report.ts')).stdout).toBe('shop\nfalse');
});

test('a released index still says that the app runs in NestJS', async () => {
  const app = compiled().write({ '../dist/sinter-index.jsonl': sample('index-1.jsonl') }, { build: false });
  rmSync(join(app.root, 'src'), { recursive: true });
  expect(check(app)).toEqual(TRUSTED);
  expect(await app.run()).toEqual({ code: 0, stdout: 'shop', stderr: '' });
});

test('a released wiring module still boots in NestJS', async () => {
  const app = compiled({
    'wiring.ts': sample('wiring-1.txt'),
    'start.ts': `import './wiring.js'; import './main.js';`,
  });
  rmSync(join(app.root, 'src'), { recursive: true });
  expect(await app.run('start.ts')).toEqual({ code: 0, stdout: 'shop', stderr: '' });
});
