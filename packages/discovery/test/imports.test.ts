import { describe, expect, it } from 'vitest';
import { classIn, filesIn, Fixture, parametersOf, settle, show } from './fixture.js';

describe('a type of the project', () => {
  it('has one id, however it is imported', async () => {
    const found = await new Fixture({
      'package.json': {
        name: 'app',
        imports: { '#time/*': './dist/time/*.js' },
        exports: { './clock': './dist/time/clock.js' },
      },
      'tsconfig.json': {
        extends: './config/base',
        compilerOptions: { rootDir: 'src', outDir: 'dist' },
        include: ['src'],
      },
      'config/base.json': { compilerOptions: { paths: { '@/*': ['../missing/*', '../src/*'] } } },
      'src/time/clock.ts': 'export default interface Clock {}\nexport type { Clock };',
      'src/time/index.ts': `export * from './clock.js'; export * as all from './clock'; export { default as Timer } from './clock.ts';`,
      'src/index.ts': `export * from './time';`,
      'src/user.ts': `
        import type Default from './time/clock.js';
        import { type Clock as Renamed, Timer, all } from './index.js';
        import * as ns from '.';
        import { Clock as Aliased } from '@/time/clock';
        import { Clock as Private } from '#time/clock';
        import { Clock as Self } from 'app/clock';
        import required = require('./time/clock');
        import Short = ns.all.Clock;
        class User { constructor(a: Default, b: Renamed, c: Timer, d: all.Clock, e: ns.all.Clock, f: Aliased,
          g: Private, h: Self, i: import('./time').Clock, j: required.Clock, k: Short) {} }`,
    }).discover();
    expect(parametersOf(found, 'User')).toEqual(Array(11).fill('time/clock.ts#Clock'));
  });

  it('is found through `rootDirs` and `moduleSuffixes`', async () => {
    const found = await new Fixture({
      'tsconfig.json': {
        compilerOptions: { rootDirs: ['src', 'made'], moduleSuffixes: ['.node', ''] },
        include: ['src'],
      },
      'made/api/client.ts': 'export interface Client {}',
      'src/api/disk.ts': 'export interface Disk {}',
      'src/api/disk.node.ts': 'export interface Disk {}',
      'src/api/user.ts': `import { Client } from './client.js'; import { Disk } from './disk';
        class User { constructor(a: Client, b: Disk) {} }`,
    }).discover();
    expect(parametersOf(found, 'User')).toEqual(['app:made/api/client.ts#Client', 'api/disk.node.ts#Disk']);
  });

  it('is found through the `paths` of a tsconfig in UTF-16, and past a file that is not a script', async () => {
    const tsconfig = JSON.stringify({ compilerOptions: { paths: { '@/*': ['./src/*'] } } });
    const found = await new Fixture({
      'tsconfig.json': Buffer.from(`\ufeff${tsconfig}`, 'utf16le'),
      'src/theme.css': '',
      'src/theme.css.ts': 'export interface Theme {}',
      'src/user.ts': `import { Theme } from '@/theme.css'; class User { constructor(a: Theme) {} }`,
    }).discover();
    expect(parametersOf(found, 'User')).toEqual(['theme.css.ts#Theme']);
  });

  it('differs from one of the same name in another file or namespace', async () => {
    const found = await new Fixture({
      'src/a.ts':
        'export class Job {}\nexport namespace Old.Api { export interface Job {}\nexport interface Task extends Job {} }',
      'src/b.ts': `import { Job as A, Old } from './a'; class Job { constructor(a: A, b: Job, c: Old.Api.Job) {} }`,
    }).discover();
    expect(found.modules[0]!.types![2]!.interfaces!.map(show)).toEqual(['a.ts#Old.Api.Job']);
    const job = found.modules[1]!.types![0]!;
    expect(job.kind === 'class' && job.parameters!.map(({ type }) => show(type))).toEqual([
      'a.ts#Job',
      'b.ts#Job',
      'a.ts#Old.Api.Job',
    ]);
  });

  it('is found behind barrels that import each other', async () => {
    const found = await new Fixture({
      'src/index.ts': `export * from './a'; export * from './b';`,
      'src/a.ts': `export * from './index'; export { Clock } from './index';`,
      'src/b.ts': 'export interface Clock {}',
      'src/user.ts': `import { Clock } from './index'; class User { constructor(a: Clock) {} }`,
    }).discover();
    expect(parametersOf(found, 'User')).toEqual(['b.ts#Clock']);
  });

  it('says why it cannot be found', async () => {
    const found = await new Fixture({
      'src/loop.ts': `export { Loop } from './loop';`,
      'src/broken.ts': '\nexport class {{',
      'src/user.ts': `import { A } from './gone'; import { B, Loop } from './loop'; import { C } from 'absent'; import { D } from './broken';
        class User { constructor(a: A, b: B, loop: Loop, c: C, d: D) {} }`,
    }).discover();
    expect(classIn(found, 'User').parameters!.map(({ type }) => type!.invalid)).toEqual([
      "src/user.ts imports './gone', which cannot be resolved. Correct the path, or create the file.",
      'src/loop.ts does not export B. Export it, or correct the import.',
      'Loop in src/loop.ts refers to itself, or passes through more than 64 re-exports and constants. Import it from the file that declares it.',
      "src/user.ts imports 'absent', which cannot be resolved. Install the package, or correct its name.",
      expect.stringMatching(/^src\/broken.ts:2 cannot be scanned: /),
    ]);
  });
});

describe('a type of an installed package', () => {
  it('is its package and export, however it is imported', async () => {
    const found = await new Fixture({
      'node_modules/pg/index.js': 'this is never read',
      'src/named.ts': `export { Pool as Db } from 'pg';`,
      'src/starred.ts': `export * from 'pg'; export * from 'sinter-di';`,
      'src/user.ts': `
        import pg, { Pool, Pool as Renamed } from 'pg';
        import * as ns from 'pg';
        import { Pool as Deep } from 'pg/lib/pool.js';
        import { Db } from './named';
        import { Pool as Starred } from './starred';
        class User { constructor(a: Pool, b: Renamed, c: ns.Pool, d: pg.Pool, e: Db, f: Starred, g: import('pg').Pool, h: Deep) {} }`,
    }).discover();
    expect(parametersOf(found, 'User')).toEqual(Array(8).fill('pg:#Pool'));
  });

  it("covers Node's modules, Sinter's subpaths, and packages that are only declared or typed", async () => {
    const found = await new Fixture({
      'package.json': { name: 'app', devDependencies: { omitted: '1' } },
      'node_modules/@types/scope__typed/index.d.ts': '',
      'src/user.ts': `
        import Default, { EventEmitter as A } from 'node:events';
        import { EventEmitter as B } from 'events';
        import { Session } from 'sinter-di/http';
        import { C } from 'omitted';
        import { D } from '@scope/typed';
        class User { constructor(a: A, b: B, c: Default, d: Session, e: C, f: D) {} }`,
    }).discover();
    expect(parametersOf(found, 'User')).toEqual([
      ...Array(3).fill('events:#EventEmitter'),
      'sinter-di:#Session',
      'omitted:#C',
      '@scope/typed:#D',
    ]);
  });
});

describe('a file that is not a source', () => {
  it('is read if a source needs it, and marked', async () => {
    const found = await new Fixture({
      'src/ports.d.ts': 'export interface Port {}',
      'lib/base.ts': `import { Root } from './root'; import { Inject } from 'sinter-di';
        export class Base extends Root { @Inject name!: string }`,
      'lib/root.ts': 'export class Root {}',
      'lib/unneeded.ts': 'export const run = 1; export class Unneeded {}',
      'src/user.ts': `import { Base } from '../lib/base'; import { Port } from './ports'; import { run } from '../lib/unneeded';
        export class User extends Base implements Port { go = run }`,
    }).discover();
    expect(found.modules.map(({ file, referencedOnly }) => [file, referencedOnly])).toEqual([
      ['lib/base.ts', true],
      ['lib/root.ts', true],
      ['src/ports.d.ts', true],
      ['src/user.ts', undefined],
    ]);
    expect(classIn(found, 'Base').members).toMatchObject([{ name: 'name' }]);
    expect(found.files).toEqual({ found: 1, parsed: 4 });
  });

  it('is looked at for the classes that are passed around once it has become a source', async () => {
    const project = new Fixture({
      'src/job.ts': 'export class Job {}',
      'src/table.ts': `import { Job } from './job'; export const jobs = [Job];`,
    });
    const uses = async (exclude: string[]) =>
      (await project.discover({ exclude })).modules.flatMap(({ valueUses }) => valueUses ?? []);
    await settle();
    expect(await uses(['src/job.ts'])).toEqual([]);
    expect(await uses([])).toEqual([expect.stringMatching(/#Job$/)]);
  });

  it.each([false, true])("is a workspace package's source, not its output (built: %s)", async (built) => {
    const project = new Fixture({
      'libs/time/package.json': {
        name: '@acme/time',
        exports: { types: './out/index.d.ts', default: './out/index.js' },
      },
      'libs/time/tsconfig.json':
        '{ /* no rootDir */ "compilerOptions": { "outDir": "out" }, "include": ["src"], }',
      'libs/time/src/index.ts': `export * from './clock.js';`,
      'libs/time/src/clock.ts': 'export interface Clock {}',
      ...(built && { 'libs/time/out/index.d.ts': 'export interface Clock {}' }),
      'src/user.ts': `import { Clock } from '@acme/time'; class User { constructor(clock: Clock) {} }`,
    });
    project.link('node_modules/@acme/time', 'libs/time');
    const found = await project.discover();
    expect(parametersOf(found, 'User')).toEqual(['@acme/time:src/clock.ts#Clock']);
    expect(filesIn(found)).toEqual(['libs/time/src/clock.ts', 'src/user.ts']);
  });
});

describe.each([false, true])('a workspace package (built: %s)', (built) => {
  it.each([
    { main: 'out/index.js' },
    { main: 'out/index' },
    { main: 'out' },
    { types: 'out/types/index.d.ts' },
    { exports: './out/index.js' },
    { exports: { types: './bundled/index.d.ts', default: './out/index.js' } },
    { exports: { '.': { import: './src/index.ts' } } },
  ])('leads to its source through %j', async (entry) => {
    const declaration = 'export interface Clock {}';
    const project = new Fixture({
      'package.json': { name: 'app', imports: { '#time': 'time' } },
      'time/package.json': { name: 'time', ...entry },
      'time/tsconfig.json': {
        compilerOptions: { rootDir: 'src', outDir: 'out', declarationDir: 'out/types' },
      },
      'time/src/index.ts': declaration,
      ...(built && {
        'time/out/index.js': '',
        'time/out/index.d.ts': declaration,
        'time/out/types/index.d.ts': declaration,
      }),
      'src/user.ts': `import { Clock } from 'time'; import { Clock as Private } from '#time';
        class User { constructor(a: Clock, b: Private) {} }`,
    });
    project.link('node_modules/time', 'time');
    expect(parametersOf(await project.discover(), 'User')).toEqual(Array(2).fill('time:src/index.ts#Clock'));
  });
});

describe('importersOf', () => {
  const files = {
    'src/main.ts': 'export class App {}\nexport interface Options {}\nexport const port = 1;',
    'src/value.ts': `import { port } from './main'; export class V { go() { return () => port } }`,
    'src/indirect.ts': `import './value';`,
    'src/type-only.ts': `import type { App } from './main'; export let app: App;`,
    'src/elided.ts': `import { App } from './main'; export class E { App = 1; go(app: App) { return this.App /* App */ } }`,
    'src/forwards-type.ts': `export { Options } from './main';`,
    'src/forwards-value.ts': `export { App } from './main';`,
    'src/decorated.ts': `import { App } from './main'; import { Singleton } from 'sinter-di'; @Singleton class D { constructor(app: App) {} }`,
  };
  const importers = async (compilerOptions: object): Promise<Map<string, string>> =>
    (await new Fixture({ ...files, 'tsconfig.json': { compilerOptions } }).discover()).importersOf([
      'src/main.ts',
    ]);

  it('follows the imports that survive compilation', async () => {
    expect(Object.fromEntries(await importers({}))).toEqual({
      'src/value.ts': 'src/main.ts',
      'src/forwards-value.ts': 'src/main.ts',
      'src/indirect.ts': 'src/value.ts',
    });
  });

  it('knows the options that keep more of them', async () => {
    expect((await importers({ emitDecoratorMetadata: true })).has('src/decorated.ts')).toBe(true);
    const verbatim = await importers({ verbatimModuleSyntax: true });
    expect([verbatim.has('src/elided.ts'), verbatim.has('src/type-only.ts')]).toEqual([true, false]);
  });

  it('is empty for a file that no one imports', async () => {
    expect((await new Fixture(files).discover()).importersOf(['src/indirect.ts', 'other.ts']).size).toBe(0);
  });
});
