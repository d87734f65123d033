import { cpSync, readFileSync, rmSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { failure, project, REPOSITORY, withCode } from '../../../tools/fixture/index.js';

const APP = {
  'greeter.ts': `export interface Greeter { greet(): string }`,
  'english.ts': `import type { Greeter } from './greeter.js'; log.push('english');
    @ApplicationScoped export class English implements Greeter { greet() { return 'hello'; } }`,
  'app.ts': `import type { Greeter } from './greeter.js'; log.push('app');
    @ApplicationScoped @Unremovable export class App { constructor(private greeter: Greeter) {} idle() {} run() { return this.greeter.greet(); } }`,
};
const MAIN = `import { App } from './app.js';
  const container = await createContainer({ root: import.meta.url, bootstrap: { loading: 'lazy' } });
  console.log(container.get(App).run(), JSON.stringify(container.report().loading));`;
const LAZY = { bootstrap: { loading: 'lazy' } };

describe('lazy loading', () => {
  test('loads a module on first use, and a proxy loads nothing', async () => {
    const fixture = project(APP);
    const container = await fixture.boot(LAZY);
    const app = container.get('App');
    expect(fixture.log).toEqual([]);
    expect(app).toBeInstanceOf(fixture.load().App);
    app.idle();
    expect(fixture.log).toEqual(['app']);
    expect([app.run(), fixture.log, container.report().modulesLoaded]).toEqual([
      'hello',
      ['app', 'english'],
      2,
    ]);
  });

  test('a top-level await needs @Eager, getAsync or eager loading', async () => {
    const run = async (annotation, loading, use) =>
      (
        await project({
          'slow.ts': `await sleep(); @Singleton ${annotation} export class Slow { ok = 'loaded' }`,
          'main.ts': `const container = await createContainer({ bootstrap: { loading: '${loading}' } });
          try { console.log((await container.${use}<any>('Slow')).ok); } catch (error) { console.log(error.message); }`,
        }).run()
      ).stdout;
    expect(await run('', 'lazy', 'get')).toMatch(/top-level await[^]*@Eager/);
    expect([
      await run('@Eager', 'lazy', 'get'),
      await run('', 'lazy', 'getAsync'),
      await run('', 'eager', 'get'),
    ]).toEqual(['loaded', 'loaded', 'loaded']);
  });
});

describe('the container loads what the program loads', () => {
  test('the build under Node, from any path', async () => {
    const { stdout } = await project({ ...APP, 'main.ts': MAIN }, { directory: 'my app #1 100%' }).run();
    expect(stdout).toBe('hello {"mode":"lazy","from":"output"}');
  });

  test('the source under tsx, always eagerly', async () => {
    const { stdout, stderr } = await project({ ...APP, 'main.ts': MAIN })
      .install('tsx')
      .run('main.ts', { flags: ['--import', 'tsx'] });
    expect([stdout, stderr]).toEqual(['hello {"mode":"eager","from":"source"}', '']);
  });

  test('the build, also in a process that has tsx', async () => {
    const fixture = project({ ...APP, 'main.ts': MAIN }).install('tsx');
    const { stdout, stderr } = await fixture.run('main.ts', { flags: ['--import=tsx'] });
    expect([stdout, stderr]).toEqual(['hello {"mode":"eager","from":"output"}', '']);
  });

  test("an archive's ES modules, for a CommonJS app under tsx", async () => {
    const library = project('@Singleton @Named export class Clock { now = 42; }');
    const manifest = { name: 'clocks', type: 'module', exports: './dist/app.js', sinter: {} };
    library.write({ '../package.json': JSON.stringify(manifest) });
    const fixture = project({
      '../package.json': JSON.stringify({ name: 'app', dependencies: { clocks: '*' } }),
      'main.ts': `createContainer().then((container) => console.log(container.getByName<any>('clock').now));`,
    }).install('tsx');
    symlinkSync(library.root, join(fixture.root, 'node_modules/clocks'));
    expect(await fixture.run('main.ts', { flags: ['--import', 'tsx'] })).toEqual({
      code: 0,
      stdout: '42',
      stderr: '',
    });
  });

  test('minified classes are found', async () => {
    const fixture = project({}).write(
      {
        ...APP,
        'base.ts': `export abstract class Base {} export class Ping {} export class Loud extends Ping {}`,
        'two.ts': `import { Base, type Loud } from './base.js';
          @Singleton export class One extends Base { n = 1; @Observes on(_: Loud) { console.log('heard'); } }
          @Singleton export class Two { n = 2 }`,
        'main.ts': `import { Base, Loud, Ping } from './base.js'; import { Two } from './two.js';
          const container = await createContainer();
          container.event(Ping).fire(new Loud());
          console.log(container.get<any>(Base).n, container.get(Two).n);`,
      },
      { minify: true },
    );
    expect(await fixture.run()).toMatchObject({ stdout: 'heard\n1 2', stderr: '' });
  });

  test('barrels and classes that import each other', async () => {
    const container = await project({
      'index.ts': `export * from './a.js'; export { default as B } from './b.js';`,
      'a.ts': `import { B } from './index.js'; @ApplicationScoped @Named export class A { constructor(private b: B) {} ok() { return this.b instanceof B; } }`,
      'b.ts': `import { A } from './index.js'; @ApplicationScoped export default class { constructor(a: A) {} type() { return A; } }`,
    }).boot();
    expect(container.getByName('a').ok()).toBe(true);
  });
});

describe('many modules', () => {
  const many = (last) => ({
    ...Object.fromEntries(
      Array.from({ length: 20 }, (_, n) => [
        `a${n}.ts`,
        `log.push(${n}); @Singleton @Named export class A${n} {}`,
      ]),
    ),
    'z#%.ts': `${last}; @Singleton @Named export class Z {}`,
    'main.ts': `const container = await createContainer();
      console.log(log.length, container.report().modulesLoaded, container.getByName('a7') instanceof (await import('./a7.js')).A7);`,
  });

  test.each(['', 'await sleep()'])('are each evaluated once (%s)', async (last) => {
    expect(await project(many(last)).run()).toEqual({ code: 0, stdout: '20 21 true', stderr: '' });
  });

  test('are loaded one by one where Node has no `_compile` for ES modules', async () => {
    const files = many('');
    files['main.ts'] = `import { Module } from 'node:module'; const compile = Module.prototype._compile;
      Object.defineProperty(Module.prototype, '_compile', { get() { return this.id.includes('sinter-manifest') ? void log.push('asked') : compile; } });
      ${files['main.ts']}`;
    expect(await project(files).run()).toEqual({ code: 0, stdout: '21 21 true', stderr: '' });
  });

  test('run with the limit for stack traces that the program set', async () => {
    const files = many('log.push(Error.stackTraceLimit)');
    files['main.ts'] =
      `Error.stackTraceLimit = 33; await createContainer(); console.log(log.at(-1), Error.stackTraceLimit);`;
    expect((await project(files).run()).stdout).toBe('33 33');
    files['main.ts'] = files['main.ts'].replace('33', 'undefined');
    expect((await project(files).run()).stdout).toBe('undefined undefined');

    files['main.ts'] =
      `await createContainer().catch((error) => console.log(error.code, Error.stackTraceLimit));`;
    files['a9.ts'] = `import './absent.js'; ${files['a9.ts']}`;
    expect((await project(files).run()).stdout).toBe('ERR_MODULE_NOT_FOUND 10');
  });

  test('show the failure of one', async () => {
    expect((await project(many('throw new Error("at load")')).run()).stderr).toContain('Error: at load');
    const fixture = project(many(''));
    rmSync(join(fixture.root, 'dist/a9.js'));
    expect((await fixture.run()).stderr).toContain('[no-build] src/a9.ts has not been built');
  });
});

describe('the module that boots', () => {
  test.each([false, true])('may hold the whole app (standard decorators: %s)', async (standard) => {
    const { stdout, stderr } = await project(
      {
        'main.ts': `interface Clock { now(): number }
          class Tick {} class Loud extends Tick {}
          @Singleton class Fixed implements Clock { now() { return 42; } @Observes on(_: Loud) { console.log('heard'); } }
          @ApplicationScoped export class App {
            constructor(private clock: Clock, private tick: Event<Tick>) {}
            run() { this.tick.fire(new Loud()); return this.clock.now(); }
          }
          const container = await createContainer();
          console.log(container.get(App).run());`,
      },
      { standard },
    ).run();
    expect([stdout, stderr]).toEqual(['heard\n42', '']);
  });

  test('must declare its beans first', async () => {
    const { code, stderr } = await project({
      'main.ts': `await createContainer();\n@Singleton @Eager export class Late {}`,
    }).run();
    expect([code, stderr]).toEqual([1, expect.stringMatching(/\[booting-module\] Late[^]*Declare it above/)]);
  });

  test('must not be imported by a bean', async () => {
    const { code, stderr } = await project({
      'main.ts': `import { start } from './start.js'; export const PORT = 1; await start();`,
      'start.ts': `export async function start() { await sleep(); return createContainer(); }`,
      'settings.ts': `export { PORT } from './main.js';`,
      'server.ts': `import { PORT } from './settings.js'; @Singleton @Eager export class Server { port = PORT }`,
    }).run();
    expect([code, stderr]).toEqual([
      1,
      expect.stringContaining('Imports: src/server.ts -> src/settings.ts -> src/main.ts'),
    ]);
  });
});

describe('a build that is not right', () => {
  const BEAN = `@Singleton @Eager export class App {}`;

  test.each([
    [`${BEAN} @Singleton @Eager export class Added {}`, 'it does not export Added'],
    [
      `@Singleton @Eager export class App { @PostConstruct init() {} }`,
      'App.init has no @PostConstruct there',
    ],
    [`@Singleton @Named export class App {}`, 'App still has @Eager there'],
    [
      `@Singleton @Eager export class App { constructor(manager: BeanManager) {} }`,
      'takes 0 there, and 1 in the source',
    ],
  ])('is reported: %s', async (edited, difference) => {
    const error = await failure(project(BEAN).write({ 'app.ts': edited }, { build: false }).boot());
    expect(error.problems).toEqual([withCode('stale-output', difference)]);
  });

  test('is not inferred from file times', async () => {
    const fixture = project(BEAN);
    utimesSync(join(fixture.root, 'dist/app.js'), 1, 1);
    expect((await fixture.boot()).report().modulesLoaded).toBe(1);
  });

  test('may be missing', async () => {
    const fixture = project({ ...APP, 'main.ts': 'await createContainer();' });
    for (const file of ['app', 'english']) rmSync(join(fixture.root, `dist/${file}.js`));
    expect((await fixture.run()).stderr).toMatch(
      /1 problem[^]*\[no-build\] src\/app.ts has not been built: there is no dist\/app.js/,
    );
  });

  test('is not imported through a new module by each boot, since Node would keep them all', async () => {
    const beans = Array.from({ length: 20 }, (_, at) => [
      `bean${at}.ts`,
      `@Singleton @Eager export class Bean${at} {}`,
    ]);
    const { stdout } = await project({
      ...Object.fromEntries(beans),
      'main.ts': `const session = new (await import('node:inspector')).Session();
        let manifests = 0;
        session.connect();
        session.on('Debugger.scriptParsed', ({ params }) => (manifests += +params.url.includes('sinter-manifest')));
        session.post('Debugger.enable');
        const boot = async () => (await createContainer({ bootstrap: { loading: 'eager' } })).close();
        await boot();
        const first = manifests;
        await boot();
        console.log(first > 0, manifests - first);`,
    }).run();
    expect(stdout).toBe('true 0');
  });

  /** Gives `lib/bean.ts` a copy of Sinter of its own. `edit` changes the copy's scripts. */
  function withSecondCopy(edit = (script) => script) {
    const fixture = project({
      ...APP,
      'lib/bean.ts': `@ApplicationScoped @Eager export class Bean { @PostConstruct start() { console.log('started'); } }
        export const [boot, Failure] = [createContainer, SinterError];`,
      'main.ts': `import * as lib from './lib/bean.js';
        const container = await createContainer();
        try { container.get('Missing'); } catch (error) { console.log(error instanceof lib.Failure); }
        console.log((await lib.boot()).get(lib.Bean) instanceof lib.Bean);`,
    });
    const copy = join(fixture.root, 'dist/lib/node_modules/sinter-di');
    cpSync(join(REPOSITORY, 'package.json'), join(copy, 'package.json'));
    for (const name of [
      'api',
      'resolution',
      'image',
      'discovery',
      'contexts',
      'loading',
      'planning',
      'runtime',
      'boot',
    ]) {
      const dist = join(copy, 'packages', name, 'dist');
      cpSync(join(REPOSITORY, 'packages', name, 'dist'), dist, { recursive: true });
      writeFileSync(join(dist, 'index.js'), edit(readFileSync(join(dist, 'index.js'), 'utf8')));
    }
    return {
      copy,
      fixture: fixture.install('reflect-metadata').install('oxc-parser').install('oxc-resolver'),
    };
  }

  test('two copies of one version of Sinter act as one', async () => {
    const { stdout, stderr } = await withSecondCopy().fixture.run();
    expect([stdout, stderr]).toEqual(['started\ntrue\nstarted\ntrue', '']);
  });

  test('two versions of Sinter are named by their paths', async () => {
    // Each package's build is identified by twelve hexadecimal digits.
    const { copy, fixture } = withSecondCopy((script) => script.replace(/[0-9a-f]{12}"/g, 'other"'));
    const { stderr } = await fixture.run();
    expect(stderr).toContain('[duplicate-sinter] Bean was decorated by another copy');
    expect(stderr).toContain(`${copy}\n`);
    expect(stderr).toContain(`${REPOSITORY.replace(/\/$/, '')}\n`);
  });
});

test('a warm boot loads neither the parser nor the pool, and no thread keeps a process alive', async () => {
  const fixture = project({
    ...APP,
    'main.ts': `import { createRequire } from 'node:module';
      const container = await createContainer({ executor: { threadPoolType: 'COMMON' } });
      const heavy = Object.keys(createRequire(import.meta.url).cache).filter((path) => /oxc|piscina/.test(path));
      console.log(container.report().files.parsed, container.report().pool.threads > 0, heavy.length > 0);`,
  });
  expect(await fixture.run()).toMatchObject({ code: 0, stdout: '4 true true' });
  expect(await fixture.run()).toMatchObject({ code: 0, stdout: '0 false false' });
});

describe("other libraries' decorators and mixins", () => {
  const WRAP = `const Wrap = (base: any): any => class extends base { wrapped = true };`;

  test.each(['@Singleton @Wrap', '@Wrap @Singleton'])(
    '%s may put a subclass in the place of a bean',
    async (decorators) => {
      const container = await project(`${WRAP} @Singleton export class Dep {}
      @Named ${decorators} export class App { @Inject dep!: Dep; constructor(public too: Dep) {} }`).boot();
      expect(container.getByName('app')).toMatchObject({
        wrapped: true,
        dep: container.get('Dep'),
        too: container.get('Dep'),
      });
    },
  );

  test('a nameless class in the booting module is found', async () => {
    const { stdout } = await project({
      'main.ts': `${WRAP} @Singleton @Wrap class A {} @Singleton @Eager export default class { constructor(a: A) { console.log((a as any).wrapped); } }
        await createContainer();`,
    }).run();
    expect(stdout).toBe('true');
  });

  test('the injection point of a mixin that cannot be read is not silently ignored', async () => {
    const fixture = project(`export class Base {} @Singleton export class Dep {}
      function Mix(base: typeof Base) { class Mixed extends base { @Inject dep!: Dep } return [Mixed][0]; }
      @Singleton @Named export class App extends Mix(Base) {}`);
    expect((await failure(fixture.boot())).problems).toEqual([
      withCode('annotated-mixin', /App inherits @Inject on dep/),
    ]);
  });

  test.each([false, true])(
    'an annotated method that a mixin copies is not silently ignored (standard: %s)',
    async (standard) => {
      const source = (own) => `export class Reads {} export class Flushes { @PreDestroy flush() {} }
      function both(a: any, b: any) {
        class Both extends a {}
        Both.prototype.flush = b.prototype.flush;
        return Both;
      }
      @Singleton @Named export class Cache extends both(Reads, Flushes) { ${own} }`;
      expect((await failure(project(source(''), { standard }).boot())).problems).toEqual([
        withCode(
          'annotated-mixin',
          /Cache has flush\(\) from a class whose methods .* its @PreDestroy has no effect/,
        ),
      ]);
      const mended = project(source(`@PreDestroy flush() { log.push('flushed'); }`), { standard });
      const container = await mended.boot();
      container.getByName('cache');
      await container.close();
      expect(mended.log).toEqual(['flushed']);
    },
  );
});
