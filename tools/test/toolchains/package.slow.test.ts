import { expect, test } from 'vitest';
import { consumer, manifest, TARBALL, tsconfig } from './consumer.js';

test('publint finds nothing wrong with the tarball', () => {
  expect(consumer({}).run('publint', 'run', TARBALL, '--strict')).not.toMatch(/Errors|Warnings/);
});

// The package has only ES modules, which every Node that it supports can `require`.
test('attw finds nothing wrong with the tarball', () => {
  const report = consumer({}).run('attw', TARBALL, '--profile', 'esm-only', '--no-definitely-typed');
  expect(report).toContain('sinter-di/testing');
});

const USE = `
  import { createContainer } from 'sinter-di';
  export async function main() { await using container = await createContainer(); return container.report(); }`;

const STRICT = { skipLibCheck: false, noEmit: true, lib: ['es2022'], exactOptionalPropertyTypes: true };

test.each([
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
