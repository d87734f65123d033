import { spawnSync } from 'node:child_process';
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { Named } from 'sinter-di';
import { expect, test } from 'vitest';
import { failure, withCode } from '../../../tools/fixture/index.js';
import { describeAs, index, installLikeNpm, installLikePnpm, sinter, unpack, workspace } from './packages.js';

const ARCHIVE = { sinter: {} };

function shop() {
  const contracts = workspace('contracts', {
    'index.ts': `export type { Clock } from './clock.js';`,
    'clock.ts': 'export interface Clock { now(): number }',
  });
  const base = workspace(
    '@acme/base',
    {
      'index.ts': `export * from './marks.js'; export { Store as BaseStore } from './store.js';`,
      'marks.ts': `export enum Zone { Utc, Local }
      export const LOCAL = Zone.Local;
      export const In = qualifier<{ zone: Zone }>('In');
      export const Service = stereotype('Service', ApplicationScoped);
      export const Doubled = interceptorBinding('Doubled');`,
      'store.ts': 'export abstract class Store<T> { @Inject item!: T }',
      'doubler.ts': `import { Doubled } from './marks.js';
      @Interceptor @Doubled @Priority(1) export class Doubler { @AroundInvoke run(call: InvocationContext) { return 2 * call.proceed(); } }`,
    },
    ARCHIVE,
  );
  const clocks = workspace(
    'clocks',
    {
      'index.ts': `export { In, Zone, LOCAL, Service, Doubled, BaseStore } from '@acme/base'; export * from './system.js';`,
      'system.ts': `import type { Clock } from 'contracts/clock'; import { In, Zone, Service } from '@acme/base/marks';
      @Service export class SystemClock implements Clock { now() { return 1; } }
      @Service @In({ zone: Zone.Local }) export class LocalClock implements Clock { now() { return 20; } }`,
      'unused.ts': `console.log('unused'); @ApplicationScoped export class Unused {}`,
      'census.ts': `import { Extension, Observes, type ProcessAnnotatedType } from 'sinter-di';
      @Extension export class Census {
      @Observes see({ type }: ProcessAnnotatedType<unknown>) { if (type.name === 'Till') console.log(type.member('plain').name); } }`,
    },
    { ...ARCHIVE, uses: [contracts, base] },
  );
  const app = workspace(
    'app',
    {
      'till.ts': `import type { Clock } from 'contracts'; import { In, LOCAL, Service, Doubled, BaseStore } from 'clocks';
      @Service export class Till extends BaseStore<Clock> {
        plain = 0;
        @Inject @In({ zone: LOCAL }) local!: Clock;
        @Doubled total() { return this.item.now() + this.local.now(); } }`,
      'main.ts': `import { Till } from './till.js'; import { In, Zone } from 'clocks'; import { SystemClock } from 'clocks/system';
      const container = await createContainer({ root: import.meta.url });
      console.log(container.get(Till).total(), container.get(SystemClock).now(), container.select('Clock', In({ zone: Zone.Local })).get().now());`,
    },
    { uses: [contracts, clocks] },
  );
  return { app, all: [contracts, base, clocks], direct: [contracts, clocks], archives: [base, clocks] };
}

const WORKS = { code: 0, stdout: 'plain\n42 1 20', stderr: '' };

test('workspace archives contribute from source, and their builds are loaded even under tsx', async () => {
  const { app } = shop();
  expect(await app.run()).toEqual(WORKS);
  expect(await app.install('tsx').run('main.ts', { flags: ['--import', 'tsx'] })).toEqual(WORKS);
}, 30_000);

test('the same app works as its libraries are published, installed by npm, then by pnpm, and deployed', async () => {
  const { app, all, direct, archives } = shop();
  archives.forEach(index);
  index(app);
  expect(await app.run()).toEqual(WORKS);
  installLikeNpm(app.root, all);
  expect(await app.run()).toEqual(WORKS);
  expect(await app.run()).toEqual(WORKS);
  for (const { name } of all) rmSync(join(app.root, 'node_modules', name), { recursive: true });
  installLikePnpm(app.root, all, direct);
  expect(await app.run()).toEqual(WORKS);
  for (const part of ['src', 'tsconfig.json']) rmSync(join(app.root, part), { recursive: true });
  expect(await app.run()).toEqual(WORKS);
}, 60_000);

const greeter = (name) => ({ 'index.ts': `@ApplicationScoped @Named('${name}') export class Greeter {}` });
const OWN = { 'app.ts': '@ApplicationScoped export class Own {}' };

async function namesIn(app) {
  const container = await app.boot({ bootstrap: { loading: 'lazy' } });
  return ['first', 'second'].filter(
    (name) => container.beanManager.getBeans('unknown', Named(name)).length > 0,
  );
}

test("the app's index serves for workspace archives that were installed without one, as pnpm deploy does", async () => {
  const { app, all, direct } = shop();
  index(app);
  installLikePnpm(app.root, all, direct);
  expect(await app.run()).toEqual(WORKS);
});

test('the cache notices an archive being installed, upgraded and removed', async () => {
  const [first, second] = ['first', 'second'].map((name) => workspace('lib', greeter(name), ARCHIVE));
  [first, second].forEach(index);
  const app = workspace('app', OWN, { optionalDependencies: { lib: '*' } });
  expect(await namesIn(app)).toEqual([]);
  installLikeNpm(app.root, [first]);
  expect(await namesIn(app)).toEqual(['first']);
  installLikeNpm(app.root, [second]);
  expect(await namesIn(app)).toEqual(['second']);
  rmSync(join(app.root, 'node_modules/lib'), { recursive: true });
  expect(await namesIn(app)).toEqual([]);
}, 30_000);

test('an index of version 1 is read, as a library and as an app', async () => {
  const lib = workspace('lib', greeter('first'), ARCHIVE);
  cpSync(new URL('samples/version-1.jsonl', import.meta.url), join(lib.root, 'dist/sinter-index.jsonl'));
  const app = workspace('app', OWN, { uses: [lib] });
  installLikeNpm(app.root, [lib]);
  expect(await namesIn(app)).toEqual(['first']);
  rmSync(join(lib.root, 'src'), { recursive: true });
  expect(await namesIn(lib)).toEqual(['first']);
});

test('sinter.exclude keeps a class from being a bean, from source and from the index', async () => {
  const files = { ...greeter('first'), 'demo.ts': greeter('second')['index.ts'] };
  const lib = workspace('lib', files, {
    sinter: { exclude: ['src/demo.ts'], index: 'dist/meta/beans.jsonl' },
  });
  const app = workspace('app', OWN, { uses: [lib] });
  expect(await namesIn(app)).toEqual(['first']);
  index(lib);
  installLikeNpm(app.root, [lib]);
  expect(await namesIn(app)).toEqual(['first']);
});

test('two installed versions, a missing index and a bad key are each a problem', async () => {
  const lib = workspace('lib', greeter('first'), ARCHIVE);
  const other = workspace('other', OWN, { ...ARCHIVE, uses: [lib] });
  const app = workspace('app', OWN, { uses: [lib] });
  const problems = async () => (await failure(app.boot())).problems;
  installLikeNpm(app.root, [lib]);
  expect(await problems()).toEqual([withCode('invalid-archive', /no index at node_modules\/lib\/dist/)]);
  describeAs({ root: join(app.root, 'node_modules/lib') }, { name: 'lib', sinter: { indx: '' } });
  expect(await problems()).toEqual([withCode('invalid-archive', /unknown key "indx"/)]);

  [lib, other].forEach(index);
  describeAs(app, { name: 'app', dependencies: { lib: '1', other: '1' } });
  installLikeNpm(app.root, [lib, other]);
  describeAs(lib, { name: 'lib', version: '2.0.0', ...ARCHIVE });
  unpack(lib, join(app.root, 'node_modules/other/node_modules/lib'));
  expect(await problems()).toEqual([
    withCode('duplicate-archive', /1\.0\.0 in node_modules\/lib[^]*2\.0\.0.*app -> other -> lib/),
  ]);
}, 30_000);

test("an example inside an archive's directory has its own beans and the archive's", async () => {
  const lib = workspace('lib', greeter('first'), ARCHIVE);
  const made = workspace(
    'app',
    {
      ...OWN,
      'main.ts': `import { Own } from './app.js'; const container = await createContainer();
    console.log(container.get(Own) instanceof Own, typeof container.get('Greeter'));`,
    },
    { uses: [lib] },
  ).install('tsx');
  const cwd = join(lib.root, 'example');
  cpSync(made.root, cwd, { recursive: true });
  const { stdout } = spawnSync(process.execPath, ['--import', 'tsx', 'src/main.ts'], {
    cwd,
    encoding: 'utf8',
  });
  expect(stdout).toBe('true object\n');
}, 30_000);

test('a deployed app refuses another version of an archive than it was indexed with', async () => {
  const lib = workspace('lib', greeter('first'), ARCHIVE);
  const app = workspace('app', OWN, { uses: [lib] });
  index(app);
  rmSync(join(app.root, 'src'), { recursive: true });
  describeAs(lib, { name: 'lib', version: '2.0.0', ...ARCHIVE });
  expect((await failure(app.boot())).problems).toEqual([withCode('stale-index', /1\.0\.0, but 2\.0\.0/)]);
});

test('a library cannot be indexed with a qualifier that its users could not read', () => {
  const marks = workspace('marks', { 'index.ts': `export const Fast = qualifier('Fast');` });
  const lib = workspace(
    'lib',
    { 'index.ts': `import { Fast } from 'marks'; @Dependent @Fast export class Car {}` },
    { ...ARCHIVE, uses: [marks] },
  );
  expect(sinter('index', lib.root)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('uses Fast of marks'),
  });
});
