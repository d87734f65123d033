import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { project } from '../../../tools/fixture/index.js';
import { APP_OUTPUT, appSources } from '../../plugin/test/app.js';
import { runAlone } from '../../plugin/test/isolated.js';
import { sinter } from './packages.js';

const SOURCES = appSources(false);
const SAMPLE = readFileSync(new URL('samples/wiring-1.txt', import.meta.url), 'utf8');

function app(sources = {}) {
  const fixture = project({}).write(
    { ...SOURCES, 'main.ts': `import './wiring.js';\n${SOURCES['main.ts']}`, ...sources },
    { build: false },
  );
  const { root } = fixture;
  return {
    path: join(root, 'src/wiring.ts'),
    edit: (files) => fixture.write(files, { build: false }),
    sinter: (...args) => sinter(...args, root),
    run() {
      const outfile = join(root, 'out/main.mjs');
      buildSync({
        entryPoints: [join(root, 'src/main.ts')],
        outfile,
        bundle: true,
        minify: true,
        platform: 'node',
        format: 'esm',
        target: 'node20',
      });
      return runAlone(outfile);
    },
  };
}

test('the module makes a bundle that runs alone, and is the same when it is written again', () => {
  const made = app();
  expect(made.sinter('generate')).toMatchObject({ status: 0, stderr: '' });
  expect(made.run()).toBe(APP_OUTPUT);
  expect(readFileSync(made.path, 'utf8')).not.toMatch(/unused\.js|sinter-fixture/);
  expect(JSON.parse(made.sinter('generate', '--json').stdout).changed).toBe(false);
});

test('a module of version 1 still opens, and one of a later version is refused', () => {
  expect(app({ 'wiring.ts': SAMPLE }).run()).toBe(APP_OUTPUT);
  expect(app({ 'wiring.ts': SAMPLE.replace('version: 1', 'version: 2') }).run()).toMatch(
    /The wiring module has version 2/,
  );
});

test('--check and sinter check fail when the wiring has changed, but not when code has only moved', () => {
  const made = app();
  const statuses = () => [made.sinter('generate', '--check').status, made.sinter('check').status];
  expect(made.sinter('generate', '--check').stderr).toMatch(
    /\[stale-wiring\] src\/wiring.ts is missing or out of date/,
  );
  made.sinter('generate');
  made.edit({
    'beans/audit.ts': `\n\n${SOURCES['beans/audit.ts']}`,
    'wiring.ts': readFileSync(made.path, 'utf8').replaceAll('\n', '\r\n'),
  });
  expect(statuses()).toEqual([0, 0]);
  made.edit({ 'beans/second.ts': SOURCES['beans/audit.ts'] });
  expect(statuses()).toEqual([1, 1]);
  made.sinter('generate');
  expect(statuses()).toEqual([0, 0]);
});

test('a class that has changed since the module was written fails the boot', () => {
  const made = app();
  made.sinter('generate');
  made.edit({ 'beans/payments.ts': SOURCES['beans/payments.ts'].replace('@Loud charge', 'charge') });
  expect(made.run()).toMatch(
    /\[stale-wiring\] The code of src\/beans\/payments.ts [^]*Run "sinter generate" again/,
  );
});

test('it overwrites no other file, and writes nothing for a project with problems', () => {
  const made = app({ 'wiring.ts': 'export const mine = 1;', 'beans/clocks.ts': '' });
  expect(made.sinter('generate')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/was not written by this command/),
  });
  rmSync(made.path);
  expect(made.sinter('generate')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/No bean is a Clock/),
  });
  expect(() => readFileSync(made.path)).toThrow('ENOENT');
});

test('a bean in the module that boots is refused', () => {
  const made = app({ 'main.ts': `@Singleton class Local {} (await createContainer()).get(Local);` });
  expect(made.sinter('generate').stderr).toMatch(
    /\[booting-module\] Local is in a module that creates the container/,
  );
});
