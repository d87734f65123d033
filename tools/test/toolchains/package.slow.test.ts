import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { REPOSITORY } from '../../src/repository.js';
import { classic, RESULT } from './app.js';
import { consumer, INSTALLATION, manifest, nodeOf, TARBALL, tsconfig } from './consumer.js';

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

test('the package unpacks to 4.5 MB or less', () => {
  const project = consumer({});
  project.exec('tar', '-xzf', TARBALL);
  const sizes = readdirSync(project.path, { recursive: true, encoding: 'utf8' })
    .map((path) => statSync(join(project.path, path)))
    .map((entry) => (entry.isFile() ? entry.size : 0));
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThanOrEqual(4_500_000);
});

test.each([20, 24] as const)("a stack trace on Node %i names the places in Sinter's sources", (version) => {
  const project = consumer({
    'main.mjs': `
      import { createContainer } from 'sinter-di';
      const container = await createContainer({ discovery: false });
      try { container.get('Missing'); } catch (error) { console.log(error.stack); }`,
  });
  const stack = project.exec(nodeOf(version), '--enable-source-maps', 'main.mjs');
  const code = [...stack.matchAll(/sinter-di\/(packages\/.+):(\d+):(\d+)/g)].map(([, file, line, column]) => {
    expect(file).toMatch(/^packages\/\w+\/src\/.+\.ts$/);
    const lines = readFileSync(join(REPOSITORY, file), 'utf8').split('\n');
    return lines[Number(line) - 1].slice(Number(column) - 1);
  });
  expect(code.length).toBeGreaterThan(1);
  expect(code[0]).toMatch(/^new SinterError\(/);
  for (const call of code.slice(1)) expect(call).toMatch(/^[\w#]+[(<]/);
});

test.each([
  ['node10', 'commonjs'],
  ['node16', 'node16'],
  ['bundler', 'esnext'],
])(
  'an editor shows the documentation of each export with moduleResolution: %s',
  (moduleResolution, module) => {
    const { exports } = JSON.parse(
      readFileSync(join(INSTALLATION, 'node_modules/sinter-di/package.json'), 'utf8'),
    );
    const subpaths = Object.keys(exports).filter((subpath) => !/\.json$|marks$/.test(subpath));
    const project = consumer({
      'main.ts': subpaths.map((subpath) => `import 'sinter-di${subpath.slice(1)}';`).join('\n'),
      'hover.cjs': `
      const ts = require('typescript5');
      const { options } = ts.convertCompilerOptionsFromJson(${JSON.stringify({ moduleResolution, module })}, '.');
      const program = ts.createProgram(['main.ts'], options);
      const checker = program.getTypeChecker();
      const symbols = program.getSourceFile('main.ts').imports
        .flatMap((specifier) => checker.getExportsOfModule(checker.getSymbolAtLocation(specifier)));
      const bare = symbols.filter((symbol) => {
        const declared = symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
        // An interface that extends another may leave the comment to that one.
        if (ts.SymbolFlags.Interface & declared.flags && declared.declarations[0].heritageClauses) return false;
        return declared.getDocumentationComment(checker).length === 0;
      });
      console.log(JSON.stringify({ count: symbols.length, bare: bare.map(({ name }) => name) }));`,
    });
    const { count, bare } = JSON.parse(project.node('hover.cjs'));
    expect(count).toBeGreaterThan(100);
    expect(bare).toEqual([]);
  },
);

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
