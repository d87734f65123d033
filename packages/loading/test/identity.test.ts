import { readFileSync, renameSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { project } from '../../../tools/fixture/index.js';

const TSX = { flags: ['--import', 'tsx'] };
const library = (name, files, manifest = {}) => ({
  [`../node_modules/${name}/package.json`]: JSON.stringify({
    name,
    type: 'module',
    main: 'index.js',
    ...manifest,
  }),
  ...Object.fromEntries(
    Object.entries(files).map(([file, text]) => [`../node_modules/${name}/${file}`, text]),
  ),
});
const printed = async (fixture, options) => {
  const { stdout, stderr } = await fixture.run('main.ts', options);
  return stdout + stderr;
};

describe.each([
  ['the build', undefined],
  ['the source', TSX],
])('from %s, a name decides nothing', (_, how) => {
  test("a library's event does not reach the observer of a namesake, and the app's own does", async () => {
    const fixture = project({
      ...library('queue', { 'index.js': 'export class Note {} export class Note2 {} export class _Note {}' }),
      'note.ts':
        'export interface Loud {} export class Note { own = true } export class Shout implements Loud {}',
      'inbox.ts': `import type { Loud, Note } from './note.js';
        @Singleton export class Inbox { @Observes on(note: Note) { log.push(note.own); } @Observes hear(_: Loud) { log.push('loud'); } }`,
      'main.ts': `import * as queue from 'queue'; import { Note, Shout } from './note.js';
        const container = await createContainer();
        for (const type of [...Object.values(queue), Note, Shout]) container.event('object').fire(new type());
        console.log(log.join());`,
    }).install('tsx');
    expect(await printed(fixture, how)).toBe('true,loud');
  });

  test('a class of the booting module is told from a namesake', async () => {
    const fixture = project({
      ...library('queue', { 'index.js': 'export class Tick {}' }),
      'main.ts': `import * as queue from 'queue';
        class Tick { own = true }
        @Singleton class Inbox { @Observes on(tick: Tick) { console.log(tick.own); } }
        const container = await createContainer();
        for (const type of [queue.Tick, Tick]) container.event('object').fire(new type());`,
    }).install('tsx');
    expect(await printed(fixture, how)).toBe('true');
  });

  test("a package's class is the one that it exports, in either format and under any subpath", async () => {
    const pool = 'class Pool {}';
    const exports = { '.': { import: './index.js', require: './index.cjs' }, './promise': './promise.js' };
    const fixture = project({
      ...library(
        'db',
        {
          'index.js': `export ${pool}`,
          'index.cjs': `exports.Pool = ${pool}`,
          'promise.js': 'export class Cursor {}',
        },
        { exports },
      ),
      ...library('other', { 'index.js': `export ${pool} export class Cursor {}` }),
      'beans.ts': `import { Pool } from 'db'; import { Cursor } from 'db/promise'; import { Agent } from 'node:http';
        @Singleton export class Beans { @Produces @Unremovable pool(): Pool { return new Pool(); }
          @Produces @Unremovable cursor(): Cursor { return new Cursor(); } @Produces @Unremovable agent(): Agent { return new Agent(); } }`,
      'main.ts': `import { Pool } from 'db'; import { Cursor } from 'db/promise'; import * as other from 'other';
        import http from 'node:http'; import https from 'node:https';
        const container = await createContainer();
        console.log([Pool, Cursor, http.Agent, other.Pool, other.Cursor, https.Agent].map((type) => container.select(type).isUnsatisfied()).join());`,
    }).install('tsx');
    expect(await printed(fixture, how)).toBe('false,false,false,true,true,true');
  });
});

test('without an inspector, a sole namesake that has no export is taken with a warning', async () => {
  const fixture = project({
    'main.ts': `class Tick {} @Singleton class Inbox { @Observes on(_: Tick) { console.log('heard'); } }
      const container = await createContainer({ discovery: { cache: false } });
      (process as any).getBuiltinModule('node:inspector').Session = undefined;
      container.event('object').fire(new Tick());`,
  });
  expect(await fixture.run()).toMatchObject({
    stdout: 'heard',
    stderr: expect.stringContaining('[ambiguous-type] The class Tick is taken'),
  });
});

const REPLACEMENTS = {
  subclass: '(base: any): any => class extends base {}',
  'named subclass': '(base: any): any => class Traced extends base {}',
  function:
    '(base: any): any => Object.assign(function (...args: any[]) { return new base(...args); }, { prototype: base.prototype })',
  'bare function': '(base: any): any => function (...args: any[]) { return new base(...args); }',
  Proxy: '(base: any): any => new Proxy(base, {})',
};

describe.each(Object.entries(REPLACEMENTS))('a class that a decorator has replaced by a %s', (_, replace) => {
  test.each([
    ['@Singleton @Replace', 'eager'],
    ['@Replace @Singleton', 'eager'],
    ['@Replace @Singleton', 'lazy'],
  ])('is a fresh build, and a key (%s, %s)', async (decorators, loading) => {
    const fixture = project({
      'beans.ts': `const Replace = ${replace}; @Singleton export class Oil { grade = 5; }
        ${decorators} export class Pump { @Inject spare!: Oil; constructor(readonly oil: Oil) {} }`,
      'main.ts': `import { Pump } from './beans.js';
        const { oil, spare } = (await createContainer({ bootstrap: { loading: '${loading}' } })).get(Pump);
        console.log(oil.grade + spare.grade);`,
    });
    expect(await printed(fixture)).toBe('10');
  });
});

test('a class may be its whole CommonJS module', async () => {
  const fixture = project({ '../package.json': '{ "name": "app" }' });
  fixture.write(
    { 'clock.ts': '@Singleton @Named class Clock { now = 1; } export = Clock;' },
    { build: false },
  );
  fixture.write({
    '../dist/clock.js': `const { Singleton, Named } = require('sinter-di'); class Clock { now = 1 } Named(Clock); Singleton(Clock); module.exports = Clock;`,
  });
  expect((await fixture.boot()).get(fixture.load('clock.ts')).now).toBe(1);
});

test('children may list a class that was imported after the boot, and share the removed beans that it needs', async () => {
  const fixture = project({
    'clock.ts': `@Singleton export class Quartz {} @Singleton export class Clock { constructor(readonly quartz: Quartz) { log.push('made'); } @PreDestroy stop() { log.push('stopped'); } }`,
    'job.ts': `import type { Clock } from './clock.js'; @Dependent export default class Job { constructor(readonly clock: Clock) {} }`,
  });
  const container = await fixture.boot();
  expect(container.report().beans.removed).toBe(3);
  const Job = fixture.load('job.ts').default;
  const children = await Promise.all([1, 2].map(() => container.createChild({ classes: [Job] })));
  const [first, second] = children.map((child) => child.get(Job).clock);
  expect(first).toBe(second);
  await children[0].close();
  expect(fixture.log).toEqual(['made']);
  await container.close();
  expect(fixture.log).toEqual(['made', 'stopped']);
});

test('what one container has loaded does not change what another keeps', async () => {
  const fixture = project({
    'wanted.ts': '@Singleton export class Wanted {}',
    'idle.ts': '@Singleton export class Idle {}',
    'main.ts': `if (process.env.EARLIER) await (await createContainer({ bootstrap: { allowOptimizedCleanup: false } })).close();
      const [type] = Object.values(await import('./wanted.js'));
      const container = await createContainer();
      console.log(container.get(type) instanceof type, container.report().beans.removed);`,
  });
  expect([await printed(fixture), await printed(fixture, { env: { EARLIER: '1' } })]).toEqual([
    'true 1',
    'true 1',
  ]);
});

describe('the build that is running is the one that is loaded', () => {
  const files = (rate) => ({
    'settings.ts': 'export const settings = { currency: "unset" };',
    'tax.ts': `import { settings } from './settings.js'; @Singleton @Named export class Tax { text = ${rate} + settings.currency; }`,
    'main.ts': `import { settings } from './settings.js'; settings.currency = 'EUR';
      console.log((await createContainer({ root: import.meta.url })).getByName<any>('tax').text);`,
  });

  test('though old output stands where the tsconfig says', async () => {
    const fixture = project(files(20));
    renameSync(join(fixture.root, 'dist'), join(fixture.root, 'moved'));
    fixture.write(files(10));
    renameSync(join(fixture.root, 'moved'), join(fixture.root, 'dist/src'));
    expect((await fixture.run('src/main.ts')).stdout).toBe('20EUR');
  });

  test('through a link that Node preserves', async () => {
    const fixture = project(files(20), { directory: 'release' });
    symlinkSync(fixture.root, join(fixture.root, '../current'));
    const flags = ['--preserve-symlinks', '--preserve-symlinks-main'];
    expect((await fixture.run('../../current/dist/main.ts', { flags })).stdout).toBe('20EUR');
  });
});

test('minified classes that have no export are refused, not guessed', async () => {
  const fixture = project({
    'main.ts': `class First {} class Second {} @Singleton class Inbox { @Observes on(_: First) {} @Observes to(_: Second) {} }
      const container = await createContainer();
      container.event('object').fire(new First());`,
  });
  fixture.write({ 'main.ts': readFileSync(join(fixture.root, 'src/main.ts'), 'utf8') }, { minify: true });
  expect((await fixture.run()).stderr).toMatch(/may be any of 'First', 'Second'/);
});
