import { readFileSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { index } from '../../cli/test/packages.js';
import { failure, project, withCode } from '../../../tools/fixture/index.js';

const SHARED = `export const Guarded = interceptorBinding<{ role?: string }>('Guarded', { nonbinding: ['role'] });
  export const Fast = qualifier('Fast');
  @Interceptor @Guarded @Priority(1) export class Guard { @AroundInvoke check() { return 'denied'; } }
  @Singleton @Fast @Default export class Live {} @Singleton export class Scratch {}`;
const app = (source) => ({
  'shared.ts': SHARED,
  'app.ts': `import { Fast, Guarded, type Live, type Scratch } from './shared.js'; ${source}`,
});
const bean = (members, annotations = '') =>
  `@Singleton @Named ${annotations} export class App { ${members} }`;
const strip = ({ root }) =>
  ['src', 'tsconfig.json'].forEach((part) => rmSync(join(root, part), { recursive: true }));

const CHANGES = [
  [
    'parameters swap',
    bean('constructor(keep: Live, wipe: Scratch) {}'),
    bean('constructor(wipe: Scratch, keep: Live) {}'),
  ],
  [
    "an initializer's parameters swap",
    bean('@Inject set(keep: Live, wipe: Scratch) {}'),
    bean('@Inject set(wipe: Scratch, keep: Live) {}'),
  ],
  ['a method gains a binding', bean('run() {}'), bean('@Guarded run() {}')],
  ['a method loses a binding', bean('@Guarded run() {}'), bean('run() {}')],
  ['a binding moves', bean('@Guarded run() {} stop() {}'), bean('run() {} @Guarded stop() {}')],
  [
    'a member changes',
    bean(`@Guarded({ role: 'user' }) run() {}`),
    bean(`@Guarded({ role: 'root' }) run() {}`),
  ],
  ['a priority changes', bean('', '@Priority(1)'), bean('', '@Priority(2)')],
  [
    'a parameter gains a qualifier',
    bean('constructor(live: Live) {}'),
    bean('constructor(@Fast live: Live) {}'),
  ],
  ['a field loses a qualifier', bean('@Inject @Fast live!: Live;'), bean('@Inject live!: Live;')],
  ...[['a base class changes', '', '@Inject live!: Live;']].map(([name, ...bodies]) => [
    name,
    ...bodies.map(
      (body) => `export class Base { ${body} } @Singleton @Named export class App extends Base {}`,
    ),
  ]),
  ...[['a stereotype gains a binding', '', ', Guarded']].map(([name, ...more]) => [
    name,
    ...more.map(
      (each) =>
        `export const Service = stereotype('Service', Singleton${each}); @Service @Named export class App { run() {} }`,
    ),
  ]),
];

describe.each(CHANGES)('when %s', (change, before, after) => {
  // Bindings, qualifiers and members take effect as the source has them, so the app is wired rightly.
  const isRefused = /swap|base class/.test(change);

  test(`a build that is older than its source is ${isRefused ? 'refused' : 'reported'}`, async () => {
    const boot = project(app(before)).write(app(after), { build: false }).boot();
    expect(isRefused ? (await failure(boot)).problems : (await boot).report().warnings).toEqual([
      withCode('stale-output', /does not match its source/),
    ]);
  });

  test('a portable index that is older than its build is refused', async () => {
    const fixture = project(app(before));
    index(fixture);
    strip(fixture.write(app(after)));
    expect((await failure(fixture.boot())).message).toMatch(/\[stale-[^]*"sinter index"/);
  });
});

test('swapped parameter properties are seen in a minified build', async () => {
  const fixture = project({}).write(
    app(bean('constructor(readonly keep: Live, readonly wipe: Scratch) {}')),
    { minify: true },
  );
  fixture.write(app(bean('constructor(readonly wipe: Scratch, readonly keep: Live) {}')), { build: false });
  expect((await failure(fixture.boot())).problems).toEqual([withCode('stale-output')]);
});

test('a class that the program has handed over is checked too', async () => {
  const main = (parameters) => ({
    'main.ts': `@Singleton class A {} @Singleton class B {} @Singleton class App { constructor(${parameters}) {} } await createContainer();`,
  });
  const fixture = project(main('first: A, second: B')).write(main('second: B, first: A'), { build: false });
  expect((await fixture.run()).stderr).toContain('[stale-output]');
});

test('swapped parameters are refused though a qualifier has changed too', async () => {
  const fixture = project(app(bean('constructor(keep: Live, wipe: Scratch) {}')));
  fixture.write(app(bean('constructor(wipe: Scratch, @Fast keep: Live) {}')), { build: false });
  expect((await failure(fixture.boot())).problems).toEqual([
    withCode('stale-output', /\(keep, wipe\) there/),
  ]);
});

test('a renamed parameter only warns', async () => {
  const fixture = project(app(bean('constructor(keep: Live) {}'))).write(
    app(bean('constructor(hold: Live) {}')),
    { build: false },
  );
  expect((await fixture.boot()).report().warnings).toEqual([
    withCode('stale-output', /\(keep\) there, and \(hold\)/),
  ]);
});

describe('a fresh build is never called stale', () => {
  const FRESH = `const live = 1; const ROLE = 'root'; const Wrap = (_: any, __: any, it: any) => { const inner = it.value; it.value = function (wipe: any) { return inner.apply(this, arguments); }; };
    export class Base { @Inject @Fast base!: Live; constructor(b: Live, a: Scratch) {} }
    @Singleton @Named export class Derived extends Base { field = live; }
    @Singleton @Named @Guarded({ role: ROLE }) export class App {
      /** Not constructor(wipe, live). */
      @Inject typed!: Qualified<Live, typeof Fast>;
      constructor(/* first */ live: Qualified<Live, typeof Fast>, readonly wipe: Scratch, { size }: Live | undefined = {}, other: Live | undefined = String(1, 2)) {
        new (class { constructor(wipe?: any, live?: any) {} })();
      }
      @Inject @Wrap set(this: App, keep: Live, wipe: Scratch) {}
      ['comp' + 'uted']() {}
    }`;

  test.each([false, true])('whatever its code looks like (minified: %s)', async (minify) => {
    const fixture = project({}).write(app(FRESH), { minify });
    utimesSync(join(fixture.root, 'dist/app.js'), 1, 1);
    expect((await fixture.boot()).report().warnings).toEqual([]);
  });

  test('though a function applies an annotation, which is reported as that', async () => {
    const fixture = project(
      app(`const Admin = (...args: any[]) => (Guarded as any)(...args); ${bean('@Admin run() {}')}`),
    );
    utimesSync(join(fixture.root, 'dist/app.js'), 1, 1);
    expect((await fixture.boot()).report().warnings).toEqual([
      withCode('unseen-annotation', /App.run has @Guarded/),
    ]);
  });
});

describe('a portable index', () => {
  const MAILING = {
    'mailer.ts': 'export interface Mailer { kind: string }',
    'smtp.ts': `import type { Mailer } from './mailer.js'; @Singleton export class Smtp implements Mailer { kind = 'smtp'; }`,
    'desk.ts': `import type { Mailer } from './mailer.js'; @Singleton export class Desk { constructor(readonly mailer: Mailer) {} }`,
    'main.ts': `import { Desk } from './desk.js'; const container = await createContainer();
      console.log(container.report().plan, container.report().files.parsed, container.get(Desk).mailer.kind);`,
  };
  const FAKE = `@Singleton @Alternative @Priority(1) export class Fake implements Mailer { kind = 'fake'; }`;
  const indexed = (files = MAILING) => {
    const fixture = project(files);
    index(fixture);
    return fixture;
  };

  test('carries a plan for each entry point, so that a first boot makes none', async () => {
    const fixture = indexed({
      ...MAILING,
      'job.ts': `import './smtp.js'; console.log((await createContainer()).report().plan);`,
    });
    strip(fixture);
    expect(await fixture.run()).toEqual({ code: 0, stdout: 'stored 0 smtp', stderr: '' });
    expect((await fixture.run('job.ts')).stdout).toBe('stored');
    expect(
      (await fixture.run('main.ts', { env: { SINTER_BOOTSTRAP_ALLOW_OPTIMIZED_CLEANUP: 'false' } })).stdout,
    ).toBe('made 0 smtp');
  });

  test.each([
    ['a new file', { 'fakes/fake.ts': FAKE }],
    ['a file that had a bean', { 'smtp.ts': `${MAILING['smtp.ts']} ${FAKE}` }],
    ['a file that had none', { 'mailer.ts': `${MAILING['mailer.ts']} ${FAKE}` }],
  ])('is stale when there is a new alternative in %s', async (_, edit) => {
    const fixture = indexed().write(edit);
    strip(fixture);
    expect((await fixture.run()).stderr).toMatch(
      /\[stale-index\] dist\/.* has a bean that the portable index lacks/,
    );
  });

  test('is stale when a class with a binding has a new method', async () => {
    const fixture = indexed(app(bean('run() {}', '@Guarded'))).write(
      app(bean('run() {} wipe() {}', '@Guarded')),
    );
    strip(fixture);
    expect((await failure(fixture.boot())).problems).toEqual([
      withCode('stale-output', /has the method wipe/),
    ]);
  });

  test('only warns of a change that leaves the wiring as it is, and runs no new script', async () => {
    const fixture = indexed().write({
      'smtp.ts': MAILING['smtp.ts'].replace(`'smtp'`, `'post'`),
      'seed.ts': `console.log('seeded');`,
    });
    strip(fixture);
    expect(await fixture.run()).toMatchObject({
      stdout: 'made 0 post',
      stderr: expect.stringContaining('Warning: [stale-index]'),
    });
  });

  test('stands in for the sources once the packages that they need are pruned, unless they have changed', async () => {
    const fixture = project({
      ...MAILING,
      '../node_modules/base/tsconfig.json': '{}',
      '../node_modules/base/package.json': '{}',
    });
    const tsconfig = join(fixture.root, 'tsconfig.json');
    writeFileSync(tsconfig, readFileSync(tsconfig, 'utf8').replace('{', '{ "extends": "base",'));
    index(fixture);
    expect((await fixture.run()).stdout).toBe('made 4 smtp');
    rmSync(join(fixture.root, 'node_modules/base'), { recursive: true });
    expect(await fixture.run()).toEqual({ code: 0, stdout: 'stored 0 smtp', stderr: '' });
    fixture.write({ 'mailer.ts': 'export interface Mailer {}' }, { build: false });
    expect((await fixture.run()).stderr).toContain('[invalid-tsconfig]');
  });
});
