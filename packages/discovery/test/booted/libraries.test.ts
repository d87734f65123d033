// Types of installed packages. `tools/test/toolchains/libraries.slow.test.ts` has the real ones.
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { index } from '../../../cli/test/packages.js';
import { boot, matching, problems, project, withCode } from '../../../../tools/fixture/index.js';

const library = (declarations, name = 'db', version = '1.0.0') => ({
  [`../node_modules/${name}/package.json`]: JSON.stringify({
    name,
    version,
    type: 'module',
    main: 'index.js',
  }),
  [`../node_modules/${name}/index.js`]:
    'export class Base {} export class Pool extends Base {} export default Pool;',
  [`../node_modules/${name}/index.d.ts`]: Buffer.from(declarations),
});
const DB = `export interface Closable {} export declare class Base implements Closable {}
  export declare class Pool extends Base {} export default Pool;`;
const POOLS = `import { Pool, type Base, type Closable } from 'db';
  @Singleton export class Pools { @Produces @Singleton pool(): Pool { return new Pool(); } }`;
const withDb = (source, declarations = DB) => ({ ...library(declarations), 'app.ts': `${POOLS}\n${source}` });

describe("a library's type", () => {
  test('is one under all its names, has its supertypes, and keeps its key', async () => {
    const { container } = await boot(
      withDb(`import type Default from 'db';
        @Singleton export class App { constructor(public a: Default, public b: Base, public c: Closable) {} }`),
    );
    const pool = container.get('db#Pool');
    expect(Object.values(container.get('App')).map((each) => each === pool)).toEqual([true, true, true]);
  });

  test('differs from one of the same name in another subpath', async () => {
    const files = withDb(
      `import type { Pool as Other } from 'db/promise.js'; @Singleton export class App { constructor(pool: Other) {} }`,
    );
    const promise = {
      '../node_modules/db/promise.js': '',
      '../node_modules/db/promise.d.ts': Buffer.from('export declare class Pool {}'),
    };
    expect(await problems({ ...files, ...promise })).toEqual(matching(/^\[unsatisfied/));
  });

  test('has the defaults and the call signatures that it declares', async () => {
    const { container } = await boot(
      withDb(
        `import type { Query } from 'db';
        @Singleton export class Queries { @Produces text(): Query<string> { return () => 'text'; } @Produces count(): Query<number> { return () => 1; } }
        @Singleton export class App { constructor(public query: Query) {} }`,
        `${DB} export interface Query<T = number> { (): T }`,
      ),
    );
    expect(container.get('App').query()).toBe(1);
  });

  test('is known by its name alone if the package has no declarations', async () => {
    const { '../node_modules/db/index.d.ts': _, ...files } = withDb(
      '@Singleton export class App { constructor(public pool: Pool, public closable?: Closable) {} }',
    );
    const { container } = await boot(files);
    expect({ ...container.get('App') }).toEqual({ pool: container.get('db#Pool'), closable: undefined });
  });

  test("of Node's has its supertypes", async () => {
    const fixture = project(`import { PassThrough, type Writable } from 'node:stream';
      @Singleton export class Streams { @Produces stream(): PassThrough { return new PassThrough(); } }
      @Singleton @Named export class App { constructor(public sink: Writable) {} }`).install('@types/node');
    expect((await fixture.boot()).get('App').sink.constructor.name).toBe('PassThrough');
  });

  test('may stand in a file that is larger than a source may be', async () => {
    const padding = `/** ${'generated '.repeat(100)} */\n`.repeat(9000);
    const { container } = await boot(
      withDb('@Singleton export class App { constructor(public it: Closable) {} }', padding + DB),
    );
    expect(container.get('App').it).toBe(container.get('db#Pool'));
  });
});

test('a bean that names the type is not displaced by one that only inherits it from a library', async () => {
  const { container } = await boot(
    withDb(`@Singleton export class Files implements Closable {}
      @Singleton export class App { constructor(public one: Closable) {} }`),
  );
  expect(container.get('App').one).toBe(container.get('Files'));
});

test('an optional point that several inherit stays empty, and says so', async () => {
  const { container } = await boot(
    withDb(
      `@Singleton export class Spare extends Pool {} @Singleton export class App { constructor(public one?: Closable) {} }`,
    ),
  );
  expect(container.get('App').one).toBeUndefined();
  expect(container.report().warnings).toEqual([withCode('optional-near-miss')]);
});

describe('the index', () => {
  const files = {
    ...withDb('@Singleton @Named export class App { constructor(public it?: Closable) {} }'),
    'main.ts': `const container = await createContainer(); console.log(Boolean(container.get('App').it), container.report().files.parsed > 0, container.report().plan);`,
  };

  test('keeps what was read, until the package changes', async () => {
    const app = project(files);
    expect((await app.run()).stdout).toBe('true true made');
    expect((await app.run()).stdout).toBe('true false made');
    expect((await app.run()).stdout).toBe('true false stored');
    app.write(library(DB.replace(' implements Closable', ''), 'db', '1.0.1'));
    expect((await app.run()).stdout).toMatch(/^false/);
  });

  test('lets a deployed app do without declarations', async () => {
    const app = project(files);
    index(app);
    for (const part of ['src', 'tsconfig.json', 'node_modules/db/index.d.ts', 'node_modules/.cache'])
      rmSync(join(app.root, part), { recursive: true, force: true });
    expect(readdirSync(app.root)).not.toContain('src');
    expect(await app.run()).toEqual({ code: 0, stdout: 'true false stored', stderr: '' });
  });
});
