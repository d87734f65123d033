import { mkdirSync, symlinkSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { builtAs, compile, develop, node, printedBy, source, tryToBuild } from './commands.js';

const NEEDS_TYPES = {
  '../node_modules/jobs/package.json': '{ "name": "jobs", "version": "1.0.0" }',
  '../node_modules/jobs/index.js': 'exports.version = 1;',
  '../node_modules/jobs/index.d.ts':
    'export declare const enum Status { Failed = 7 } export type Id = number;',
  'types.ts': `export const SIZES = ['s', 'm'] as const; export type Size = (typeof SIZES)[number]; export enum Level { Low }`,
  'query.ts': `import type { Id } from 'jobs'; import type { Level, Size } from './types.js';
    type Page = number; const Mark = (...args: any[]): any => {};
    export class Query { @Mark page: Page; @Mark id: Id; @Mark size: Size; @Mark level: Level; }`,
  'status.ts': `import { Status } from 'jobs'; export const failed = Status.Failed;`,
  'stats.ts': `export namespace Stats { export let hits = 0; export function hit() { hits++; } }`,
  'main.ts': `import 'reflect-metadata'; import { Query } from './query.js'; import { Stats } from './stats.js'; import { failed } from './status.js';
    Stats.hit();
    console.log(['page', 'id', 'size', 'level'].map((key) => Reflect.getMetadata('design:type', Query.prototype, key).name).join(), failed, Stats.hits);`,
};
const WITH_METADATA = { compilerOptions: { emitDecoratorMetadata: true } };

test("what only TypeScript can compile is compiled by the project's TypeScript", async () => {
  const app = source(NEEDS_TYPES, WITH_METADATA).install('reflect-metadata').install('typescript');
  const { built, server } = await builtAs(app);
  expect(built.warnings).toEqual([]);
  expect(await printedBy(server)).toBe('Number,Number,String,Number 7 1');
  expect((await develop(app).until(/The app has/)).stdout).toBe('Number,Number,String,Number 7 1\n');
});

test('without TypeScript it is refused, with the file and the command, and doubtful metadata gets a warning', async () => {
  const app = source(NEEDS_TYPES, WITH_METADATA).install('reflect-metadata');
  const advice = expect.stringContaining('run "npx tsc", and then "npx sinter build dist/main.js"');
  expect(JSON.parse((await tryToBuild(app, '--json')).stdout).problems).toMatchObject([
    { code: 'needs-own-compiler', file: 'src/stats.ts', line: 1, message: advice },
    {
      code: 'needs-own-compiler',
      file: 'src/status.ts',
      line: 1,
      message: expect.stringContaining('const enum Status'),
    },
  ]);
  app.write({ 'main.ts': `import './query.js';` }, { build: false });
  expect((await builtAs(app)).built.warnings).toMatchObject([
    { file: 'src/query.ts', line: 3, message: advice },
  ]);
});

test('classes, interfaces and object types need no TypeScript', async () => {
  const app = source(
    {
      'types.ts': `export class User {} export interface Clock extends Base {} interface Base {} export type Draft = Partial<User> | { id: 1 }; export enum Role { Admin = 'a' }`,
      'main.ts': `import type { Request } from 'express'; import { Clock, Draft, Role, User } from './types.js';
        const Mark = (...args: any[]): any => {};
        export class Desk<T> { @Mark async serve(a: Request, b: Clock, c: Draft, d: User | null, e: Role, f: Date, g: T): Promise<void> {} }`,
    },
    WITH_METADATA,
  ).install('@types/express');
  expect((await builtAs(app)).built.warnings).toEqual([]);
});

test("a compiler's plugin is refused from source, and the compiler's output is built with its plan, identities and source maps", async () => {
  const app = source(
    {
      '../package.json': '{ "name": "app" }',
      '../nest-cli.json': '{\n"compilerOptions": { "plugins": ["@nestjs/swagger"] } }',
      '../node_modules/pool/package.json': '{ "name": "pool", "version": "1.0.0" }',
      '../node_modules/pool/index.js': 'exports.Pool = class BoundPool {};',
      '../node_modules/pool/index.d.ts': 'export declare class Pool {}',
      'db.ts': `import { Pool } from 'pool'; @Singleton export class Db { @Produces @Singleton pool(): Pool { return new Pool(); } }`,
      'till.ts': `@Singleton export class Till {\n  open(): void { throw new Error('empty'); } }`,
      'main.ts': `import { Pool } from 'pool'; import { Till } from '@/till';
        void createContainer().then((container) => { console.log(container.report().plan, container.get(Pool) instanceof Pool); container.get(Till).open(); });`,
    },
    { compilerOptions: { module: 'commonjs', sourceMap: true, paths: { '@/*': ['./src/*'] } } },
  );
  expect(JSON.parse((await tryToBuild(app, '--json')).stdout).problems).toMatchObject([
    {
      code: 'needs-own-compiler',
      file: 'nest-cli.json',
      line: 2,
      message: expect.stringContaining('"npx nest build"'),
    },
  ]);
  await compile(app);
  const { built, server } = await builtAs({ root: app.root, entry: 'dist/main.js' });
  expect(built.warnings).toEqual([]);
  const { stdout, stderr } = await node(server, ['--enable-source-maps', 'build/main.js']);
  expect(stdout).toBe('stored true');
  expect(stderr).toMatch(/at Till.open \(.*src.till.ts:2:24\)/);

  touch(app, 'src/till.ts');
  expect((await builtAs({ root: app.root, entry: 'dist/main.js' })).built.warnings).toMatchObject([
    { code: 'stale-output', file: 'src/till.ts' },
  ]);
});

function touch({ root }, file) {
  const later = new Date(Date.now() + 5000);
  utimesSync(join(root, file), later, later);
}

test("a workspace library's output runs while it is up to date, and otherwise its sources do", async () => {
  const library = (name, tsconfig) => ({
    [`../libs/${name}/package.json`]: JSON.stringify({ name, type: 'module', exports: './dist/index.js' }),
    [`../libs/${name}/tsconfig.json`]: JSON.stringify({
      compilerOptions: { module: 'nodenext', ...tsconfig },
      include: ['src'],
    }),
    [`../libs/${name}/src/index.ts`]: `export default 'source';`,
  });
  const app = source({
    ...library('prices', { outDir: 'dist' }),
    ...library('bundled', { noEmit: true }),
    'main.ts': `import prices from 'prices'; import bundled from 'bundled'; console.log(prices, bundled);`,
  });
  mkdirSync(join(app.root, 'node_modules'), { recursive: true });
  for (const name of ['prices', 'bundled'])
    symlinkSync(`../libs/${name}`, join(app.root, 'node_modules', name));
  const output = (name) =>
    app.write({ [`../libs/${name}/dist/index.js`]: `export default 'output';` }, { build: false });
  const outcome = async () => {
    const { built, server } = await builtAs(app);
    return [await printedBy(server), ...built.warnings.map(({ code, file }) => `${code} ${file}`)];
  };
  expect(JSON.parse((await tryToBuild(app, '--json')).stdout).problems).toMatchObject([
    {
      code: 'no-build',
      file: 'src/main.ts',
      message: expect.stringContaining('Build that package, in libs/bundled'),
    },
  ]);
  output('bundled');
  expect(await outcome()).toEqual(['source output']);
  output('prices');
  expect(await outcome()).toEqual(['output output']);

  const dev = develop(app);
  expect((await dev.until(/The app has/)).stdout).toBe('output output\n');
  touch(app, 'libs/prices/src/index.ts');
  expect((await dev.until(/The app has/)).stdout).toBe('source output\n');
  await dev.stop();
  touch(app, 'libs/bundled/src/index.ts');
  expect(await outcome()).toEqual(['source output', 'stale-output libs/bundled/src/index.ts']);
});

test('an import of a missing export fails the build, or the start where only running can tell', async () => {
  const app = source({
    '../node_modules/limits/package.json': '{ "name": "limits", "type": "module", "exports": "./index.js" }',
    '../node_modules/limits/index.js': 'export const MAXIMUM = 1;',
    '../node_modules/old/package.json': '{ "name": "old" }',
    '../node_modules/old/index.js': 'exports.set = () => { exports.late = 1; };',
    'main.ts': `\nimport { MAX } from 'limits'; console.log('ran', MAX);`,
  });
  expect(JSON.parse((await tryToBuild(app, '--json')).stdout).problems).toMatchObject([
    { code: 'missing-export', file: 'src/main.ts', line: 2, message: expect.stringContaining("'MAX'") },
  ]);
  const { all, stdout } = await develop(app).until(/The app has failed/);
  expect([stdout, all]).toEqual([
    '',
    expect.stringContaining("'limits' does not provide an export named 'MAX'"),
  ]);

  app.write(
    { 'main.ts': `import { late, never } from 'old'; console.log('ran', late, never);` },
    { build: false },
  );
  expect(await node((await builtAs(app)).server, ['build/main.js'])).toMatchObject({
    code: 1,
    stdout: '',
    stderr: expect.stringContaining("does not provide an export named 'never'"),
  });
});

test('a bean that the program imports with import() before it boots is kept, with a stored plan', async () => {
  const app = source({
    'server.ts': `@Singleton export class Server { state = 'listening'; }`,
    'main.ts': `const { Server } = await import('./server.js'); const container = await createContainer();
      console.log(container.get(Server).state, container.report().plan);`,
  });
  expect(await printedBy((await builtAs(app)).server)).toBe('listening stored');
});
