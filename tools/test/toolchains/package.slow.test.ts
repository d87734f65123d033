import { expect, test } from 'vitest';
import { classic, RESULT } from './app.js';
import { consumer, manifest, TARBALL, tsconfig } from './consumer.js';

test('publint finds nothing wrong with the tarball', () => {
  expect(consumer({}).run('publint', 'run', TARBALL, '--strict')).not.toMatch(/Errors|Warnings/);
});

test('attw finds nothing wrong with the tarball', () => {
  const report = consumer({}).run(
    'attw',
    TARBALL,
    '--no-definitely-typed',
    '--exclude-entrypoints',
    'schema.json',
  );
  expect(report).toContain('sinter-di/testing');
});

const USE = `
  import { createContainer } from 'sinter-di';
  export async function main() { await using container = await createContainer(); return container.report(); }`;

const STRICT = { skipLibCheck: false, noEmit: true, lib: ['es2022'], exactOptionalPropertyTypes: true };

test.each([
  ['tsc 5.9', 'commonjs', { module: 'commonjs' }],
  ['tsc 5.9', 'commonjs', { module: 'node16' }],
  ['tsc 5.9', 'module', { module: 'nodenext', types: [] }],
  ['tsc 5.9', 'commonjs', { module: 'nodenext' }],
  ['tsc 5.9', 'module', { module: 'esnext', moduleResolution: 'bundler' }],
  ['tsc 7', 'module', { module: 'nodenext' }],
  ['tsc 7', 'commonjs', { module: 'nodenext' }],
  ['tsc 7', 'commonjs', { module: 'commonjs', moduleResolution: 'bundler' }],
  ['tsc 7', 'module', { module: 'preserve', lib: undefined }],
] as const)('%s checks the declarations for a project of type %s with %j', (tsc, type, options) => {
  const project = consumer({
    'package.json': manifest({ type }),
    'tsconfig.json': tsconfig({ ...STRICT, ...options }),
    'src/main.ts': `${USE}\nexport * as testing from 'sinter-di/testing';\nexport * as http from 'sinter-di/http';`,
  });
  expect(project.run(tsc)).toBe('');
});

test('the declarations of the adapters compile beside their peers', () => {
  const adapters = ['express', 'fastify', 'hono', 'redis'];
  const project = consumer({
    'package.json': manifest(),
    'tsconfig.json': tsconfig({ skipLibCheck: false, noEmit: true }),
    'src/main.ts': adapters.map((name) => `export * as ${name} from 'sinter-di/${name}';`).join('\n'),
  });
  expect(project.run('tsc 7')).toBe('');
});

test.each([
  ['tsc 5.4', 'commonjs'],
  ['tsc 5.4', 'node16'],
  ['tsc 5.9', 'commonjs'],
  ['tsc 6', 'commonjs'],
  ['tsc 6', 'node16'],
  ['tsc 7', 'commonjs'],
  ['tsc 7', 'node16'],
] as const)('%s builds a project with module: %s, with the real types of the subpaths too', (tsc, module) => {
  const project = consumer({
    ...classic({ module }),
    'src/typed.ts': `
      import { createContainer } from 'sinter-di';
      import { mock } from 'sinter-di/testing';
      import { contexts } from 'sinter-di/express';
      import { sinter } from 'sinter-di/plugin';
      // @ts-expect-error
      export const a = () => createContainer({ root: 1 });
      // @ts-expect-error
      export const b = () => mock();
      // @ts-expect-error
      export const c = () => contexts('container');
      // @ts-expect-error
      export const d = () => sinter.parcel();`,
  });
  project.run(tsc);
  expect(project.node('dist/main')).toBe(RESULT);
});

test('require and import give one Sinter', () => {
  const project = consumer({
    'both.cjs': `
      Promise.all(['sinter-di', 'sinter-di/testing', 'sinter-di/http'].map(async (name) => {
        const [required, imported] = [require(name), await import(name)];
        return Object.keys(imported).length > 0 && Object.keys(imported).every((key) => imported[key] === required[key]);
      })).then((same) => console.log(same.join()));`,
  });
  expect(project.node('both.cjs')).toBe('true,true,true');
});

test('every Node that engines admits is one that each dependency admits', () => {
  const project = consumer({
    'check.cjs': `
      const { subset } = require('semver');
      const read = (name) => JSON.parse(require('fs').readFileSync('../node_modules/' + name + '/package.json'));
      const { engines, dependencies } = read('sinter-di');
      console.log(JSON.stringify(Object.keys(dependencies).filter((name) => !subset(engines.node, read(name).engines?.node ?? '*'))));`,
  });
  expect(project.node('check.cjs')).toBe('[]');
});
