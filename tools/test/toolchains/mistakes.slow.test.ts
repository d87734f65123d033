import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeProject } from '../../src/project.js';
import { app, CORE, SWAPPED_PAYMENTS } from './app.js';
import { consumer, INSTALLATION, manifest, nodeOf, tsconfig, type Files } from './consumer.js';

function built(files: Files = app('standard')) {
  const project = consumer(files);
  project.run('tsc 7');
  return project;
}

const BOOT = `import { createContainer } from 'sinter-di';\nawait createContainer();`;

test('a build that does not match its source', () => {
  const project = built();
  writeProject(project.path, {
    'src/core/payments.ts': CORE['payments.ts']!.replace('class Card', 'class CreditCard'),
  });
  expect(() => project.node('dist/main.js')).toThrow(
    /\[stale-output\] The build of src\/core\/payments.ts does not match its source: it does not export CreditCard/,
  );
});

test('a qualifier that changed after the build is no mistake, since the source decides the wiring', () => {
  const project = built();
  writeProject(project.path, { 'src/core/payments.ts': SWAPPED_PAYMENTS });
  const before = project.node('dist/main.js');
  project.run('tsc 7');
  expect(before).toMatch(/^request 1: invoice/);
  expect(before).toBe(project.node('dist/main.js'));
});

test('a decorator in a source that Node runs by stripping its types', () => {
  const project = consumer({
    'package.json': manifest(),
    'tsconfig.json': tsconfig(),
    'src/clock.ts': `import { Eager, Singleton } from 'sinter-di';\n@Singleton @Eager export class Clock {}`,
    'src/main.ts': BOOT,
  });
  expect(() => project.exec(nodeOf(24), 'src/main.ts')).toThrow(
    /\[cannot-load-source\] Node only strips the types of src\/clock.ts[^]*"sinter dev" or tsx/,
  );
});

test('no build at all', () => {
  const project = consumer({ ...app('standard'), 'start.js': BOOT });
  expect(() => project.node('start.js')).toThrow(
    /1 problem[^]*\[no-build\] src\/\S+ has not been built: there is no dist\/[^]*Build the project/,
  );
});

test('a class that is loaded from its source and from its build', () => {
  const project = built();
  writeProject(project.path, {
    'src/mixed.ts': `
      import { createContainer } from 'sinter-di';
      import { Ledger } from '../dist/ledger.js';
      (await createContainer()).get(Ledger);`,
  });
  expect(() => project.run('tsx', 'src/mixed.ts')).toThrow(
    /\[class-loaded-twice\] Ledger came from the build of src\/ledger.ts, but the container loads its source/,
  );
});

test.each(['legacy', 'standard'] as const)('two versions of Sinter, under %s decorators', (dialect) => {
  const project = built(app(dialect));
  const first = join(INSTALLATION, 'node_modules/sinter-di');
  const second = join(project.path, 'dist/core/node_modules/sinter-di');
  cpSync(first, second, { recursive: true });
  const start = () => project.node('dist/main.js');
  expect(start).not.toThrow();
  // Each package's build is identified by twelve hexadecimal digits.
  for (const name of ['api', 'contexts', 'loading', 'runtime']) {
    const script = join(second, 'packages', name, 'dist/index.js');
    writeFileSync(script, readFileSync(script, 'utf8').replace(/[0-9a-f]{12}"/g, 'other"'));
  }
  expect(start).toThrow(/\[duplicate-sinter\] \w+ was decorated by another copy of sinter-di/);
  expect(start).toThrow(`${first}\n`);
  expect(start).toThrow(`${second}\n`);
});

test.each([[['src']], [['src', 'tsconfig.json']]])('no index, and no %j', (removed) => {
  const project = built();
  for (const path of removed) rmSync(join(project.path, path), { recursive: true });
  expect(() => project.node('dist/main.js')).toThrow(/\[no-sources\] [^]*sinter index/);
});

test('no beans', () => {
  const project = built({
    'package.json': manifest(),
    'tsconfig.json': tsconfig(),
    'src/unmarked.ts': 'export class Unmarked {}',
    'src/main.ts': BOOT,
  });
  expect(() => project.node('dist/main.js')).toThrow(
    /\[no-beans\] There is no bean in[^]*Give a class a scope/,
  );
});
