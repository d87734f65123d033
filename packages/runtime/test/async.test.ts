import { expect, test } from 'vitest';
import { boot, project, withCode } from '../../../tools/fixture/index.js';

test('shared async beans are created at boot, in order, and side by side where they can be', async () => {
  const { container, log } = await boot(`
    export interface Pool { ready: boolean }
    @Singleton export class Pools {
      @Produces @Singleton async pool(): Promise<Pool> { log.push('pool starts'); await sleep(10); log.push('pool ends'); return { ready: true }; }
    }
    @ApplicationScoped export class Cache { @PostConstruct async warm() { log.push('cache starts'); await sleep(1); log.push('cache ends'); } }
    @ApplicationScoped export class Between { constructor(public pool: Pool) {} }
    @ApplicationScoped export class App {
      constructor(private between: Between) {}
      @PostConstruct async init() { log.push('app sees ' + this.between.pool.ready); }
    }`);
  expect(log.slice(0, 2).toSorted()).toEqual(['cache starts', 'pool starts']);
  expect(log.slice(2)).toEqual(['cache ends', 'pool ends', 'app sees true']);
  expect(container.get('Pool')).toEqual({ ready: true });
});

test('an async dependent comes from getAsync, and a synchronous path to it says so', async () => {
  const { container } = await boot(`
    @Dependent export class Link { open = false; @PostConstruct async connect() { await sleep(); this.open = true; } }
    @Dependent export class Job { wasOpen: boolean; constructor(link: Link) { this.wasOpen = link.open; } }
    @Singleton export class Shared { constructor(public job: Job) {} }`);
  expect(() => container.get('Job')).toThrow(
    withCode('bean-not-ready', /Link is created asynchronously[^]*getAsync/),
  );
  expect((await container.getAsync('Job')).wasOpen).toBe(true);
  expect(container.get('Shared').job.wasOpen).toBe(true);
});

test('concurrent askers share one creation, and a failed one is not kept', async () => {
  const { container, log } = await boot(`
    @RequestScoped export class User {
      @PostConstruct async load() { log.push('load'); await sleep(); if (log.length === 1) throw new Error('flaky'); }
      async name() { return 'Ada'; }
      id() { return 1; }
    }`);
  const user = container.get('User');
  await container.withRequest(async () => {
    expect(() => user.id()).toThrow(withCode('bean-not-ready'));
    await expect(Promise.all([user.name(), user.name()])).rejects.toThrow('flaky');
    expect(
      await Promise.all([user.name(), user.name(), container.getAsync('User').then((ready) => ready.id())]),
    ).toEqual(['Ada', 'Ada', 1]);
  });
  expect(log).toEqual(['load', 'load']);
});

test('async beans in a cycle boot if they do not wait for each other', async () => {
  const { log } = await boot(`
    @ApplicationScoped export class A { constructor(private b: B) {} @PostConstruct async init() { log.push(await this.b.get()); } }
    @ApplicationScoped export class B { value = ''; constructor(a: A) {} @PostConstruct async init() { await sleep(); this.value = 'b'; } async get() { return this.value; } }`);
  expect(log).toEqual(['b']);
});

test.each(['async ', ''])(
  'initialisations that wait for each other through %smethods show the loop',
  async (modifier) => {
    const bean = (name, other) => `@ApplicationScoped export class ${name} {
    constructor(private other: ${other}) {}
    @PostConstruct async init() { await sleep(); await this.other.get(); }
    ${modifier}get() {}
  }`;
    await expect(
      project(bean('A', 'B') + bean('B', 'A')).boot({ bootstrap: { unusedBeans: { excludeType: 'ALL' } } }),
    ).rejects.toThrow(/A -> B -> A|B -> A -> B/);
  },
);

test('a bean with a then method is not mistaken for a promise', async () => {
  const { container } = await boot(`
    @Dependent export class Query { @PostConstruct async init() {} then() { throw new Error('awaited'); } }
    @Singleton export class App { constructor(public query: Query) {} }`);
  expect(container.get('App').query.constructor.name).toBe('Query');
});

test('an app without contexts never enables AsyncLocalStorage', async () => {
  const { stdout } = await project({
    'main.ts': `import { AsyncLocalStorage } from 'node:async_hooks';
      AsyncLocalStorage.prototype.run = () => { throw new Error('enabled'); };
      @ApplicationScoped class Db { @PostConstruct async init() {} @ObservesAsync async on(_: string) {} }
      const container = await createContainer();
      console.log(await container.event('string').fireAsync('fine'));
      await container.close();`,
  }).run();
  expect(stdout).toBe('fine');
});

test('a callback that returns a promise unannounced never exposes its bean', async () => {
  const { container } = await boot(`@Singleton export class A { @PostConstruct init() { return sleep(); } }`);
  expect(() => container.get('A')).toThrow(
    withCode('bean-not-ready', /A.init returned a promise, but is not declared async/),
  );
});

test('a producer field that holds a promise produces its value', async () => {
  const { container } = await boot(
    `@Singleton export class A { @Produces @Singleton port: Promise<number> = Promise.resolve(80) }`,
  );
  expect(container.get('number')).toBe(80);
});
