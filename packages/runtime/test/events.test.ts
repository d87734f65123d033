import { describe, expect, test } from 'vitest';
import { boot, failure, matching, problems, withCode } from '../../../tools/fixture/index.js';

test("an event has its declared type, its payload's class, and their supertypes", async () => {
  const { container, log, Rush } = await boot(`
    export interface Audited {} export interface Urgent {}
    export class Placed implements Audited {}
    export class Rush extends Placed implements Urgent {}
    @Singleton export class Shop { constructor(public placed: Event<Placed>) {} }
    @Singleton export class Listener {
      @Observes a(_: Audited) { log.push('audited'); }
      @Observes p(_: Placed) { log.push('placed'); }
      @Observes u(_: Urgent) { log.push('urgent'); }
    }`);
  const { placed } = container.get('Shop');
  placed.fire({});
  expect(log.splice(0)).toEqual(['audited', 'placed']);
  placed.fire(new (class extends Rush {})());
  expect(log).toEqual(['audited', 'placed', 'urgent']);
});

test('generic events reach the observers of their argument', async () => {
  const { container, log, Created } = await boot(`
    export interface Entity {} export class User implements Entity {} export class Order {}
    export class Changed<T> {}
    export class Created<T> extends Changed<T> {}
    export abstract class Watcher<T> { @Observes on(_: Changed<T>) { log.push(this.constructor.name); } }
    @Singleton export class Users extends Watcher<User> {}
    @Singleton export class Orders extends Watcher<Order> {}
    @Singleton export class Rest {
      @Observes any(_: Changed<unknown>) { log.push('any'); }
      @Observes entity<T extends Entity>(_: Changed<T>) { log.push('entity'); }
      @Observes user(_: Created<User>) { log.push('new user'); }
      @Observes order(_: Created<Order>) { log.push('new order'); }
    }`);
  container.event('Changed<User>').fire(new Created());
  expect(log.splice(0)).toEqual(['Users', 'any', 'entity', 'new user']);
  container.event('Changed<Order>').fire({});
  expect(log).toEqual(['Orders', 'any']);
});

test("an observer's qualifiers must be among the event's", async () => {
  const { container, log, Big, Fast } = await boot(`
    export const Big = qualifier('Big'); export const Fast = qualifier('Fast');
    @Singleton export class Shop { constructor(@Big public big: Event<string>) {} }
    @Singleton export class Listener {
      @Observes all(_: string) { log.push('all'); }
      @Observes @Default plain(_: string) { log.push('default'); }
      @Observes @Big big(_: string) { log.push('big'); }
      @Observes @Big @Fast both(_: string) { log.push('both'); }
    }`);
  const heard = (event) => (event.fire('x'), log.splice(0));
  expect(heard(container.event('string'))).toEqual(['all', 'default']);
  expect(heard(container.event('string').select(Big))).toEqual(['all', 'big']);
  expect(heard(container.get('Shop').big.select(Fast))).toEqual(['all', 'big', 'both']);
});

test('observers run by priority, and the first to throw stops the rest', async () => {
  const { container, log } = await boot(`@Singleton export class Listener {
    @Observes @Priority(2501) last(n: number) { log.push('last'); }
    @Observes middle(n: number) { log.push('middle'); if (n < 0) throw new Error('negative'); }
    @Observes @Priority(1) first(n: number) { log.push('first'); }
    @ObservesAsync other(n: number) { log.push('async'); }
  }`);
  container.event('number').fire(1);
  expect(() => container.event('number').fire(-1)).toThrow('negative');
  expect(log).toEqual(['first', 'middle', 'last', 'first', 'middle']);
});

test('what is made for an observer call dies with it', async () => {
  const { container, log } = await boot(`
    @Dependent export class Tool { @PreDestroy end() { log.push('tool'); } }
    @Dependent export class Listener {
      @Observes on(n: number, tool: Tool) { log.push('called'); }
      @Observes static too(n: number) { log.push('static'); }
      @PreDestroy end() { log.push('listener'); }
    }`);
  container.event('number').fire(1);
  expect(log).toEqual(['called', 'tool', 'listener', 'static']);
});

test('ifExists creates nothing, and an observer whose scope is not active is skipped', async () => {
  const { container, log } = await boot(`
    @ApplicationScoped export class Cache { use() {} @Observes({ ifExists: true }) on(n: number) { log.push('cache ' + n); } }
    @RequestScoped export class Page { @Observes on(n: number) { log.push('page ' + n); } }`);
  container.event('number').fire(1);
  container.get('Cache').use();
  await container.withRequest(() => container.event('number').fire(2));
  expect(log).toEqual(['cache 2', 'page 2']);
});

test('observers that could not work are problems', async () => {
  expect(
    await problems(`@Dependent export class Listener {
      @Observes async a(n: number) {}
      @Observes({ ifExists: true }) b(n: number) {}
      @Observes c() {}
      @ObservesAsync async d(_: Startup) {}
      e(@Observes n: number) {}
    }`),
  ).toEqual(
    matching(
      /async-observer[^]*@ObservesAsync/,
      /conditional-observer/,
      /does not say what it receives/,
      /never be called/,
      /has @Observes on a parameter/,
    ),
  );
});

describe('fireAsync', () => {
  test('runs every async observer, later, and gathers their failures', async () => {
    const { container, log } = await boot(`@Singleton export class Listener {
      @Observes sync(_: string) { log.push('sync'); }
      @ObservesAsync a(s: string) { log.push('a'); if (s === 'bad') throw new Error('one'); }
      @ObservesAsync async b(s: string) { await sleep(); log.push('b'); if (s === 'bad') throw new Error('two'); }
    }`);
    const delivery = container.event('string').fireAsync('good');
    expect(log).toEqual([]);
    expect(await delivery).toBe('good');
    const error = await failure(container.event('string').fireAsync('bad'));
    expect(error).toBeInstanceOf(AggregateError);
    expect([error.errors.map(({ message }) => message), log]).toEqual([
      ['one', 'two'],
      ['a', 'b', 'a', 'b'],
    ]);
  });

  test('gives each observer a fresh request context, and close() waits for it', async () => {
    const { container, log } = await boot(`
      let next = 0;
      @RequestScoped export class Trace { id = ++next; @PreDestroy end() { log.push('end ' + this.id); } }
      @Singleton export class Listener { @ObservesAsync async on(_: string, trace: Trace) { await sleep(10); log.push('saw ' + trace.id); } }`);
    await container.withRequest(() => {
      log.push(`caller ${container.get('Trace').id}`);
      void container.event('string').fireAsync('x');
    });
    await container.close();
    expect(log).toEqual(['caller 1', 'end 1', 'saw 2', 'end 2']);
  });
});

test("the application's events come in order, and those of Startup and Shutdown are awaited", async () => {
  const { container, log } = await boot(`
    @ApplicationScoped export class App {
      @Observes @Initialized(ApplicationScoped) begun(event: ContextEvent) { log.push('initialized ' + event.scope); }
      @Observes async start(_: Startup) { await sleep(); log.push('startup'); }
      @Observes async stop(_: Shutdown) { await sleep(); log.push('shutdown'); }
      @Observes @BeforeDestroyed(ApplicationScoped) ending(_: ContextEvent) { log.push('before destroyed'); }
      @PreDestroy end() { log.push('destruction'); }
      @Observes @Destroyed(ApplicationScoped) static ended(_: ContextEvent) { log.push('destroyed'); }
    }`);
  expect(log.splice(0)).toEqual(['initialized ApplicationScoped', 'startup']);
  const event = container.event('string');
  await container.close();
  expect(log).toEqual(['shutdown', 'before destroyed', 'destruction', 'destroyed']);
  expect(() => event.fire('late')).toThrow(withCode('container-closed'));
});

test('an event fired during boot is heard, even by a bean that is async itself', async () => {
  const { log } = await boot(`
    @Singleton export class Early { constructor(private event: Event<string>) {} @PostConstruct async init() { this.event.fire('hello'); } }
    @Singleton export class Slow { @PostConstruct async init() { await sleep(5); } @Observes on(s: string) { log.push(s); } }`);
  expect(log).toEqual(['hello']);
});

test.each([
  ['AUTO', 1, false],
  ['NONE', 1, false],
  ['FIXED', 0, false],
  ['FIXED', 1, true],
  ['SINGLE_THREAD', 2, true],
])(
  'under %s with %i preloader threads, observers are the same',
  async (threadPoolType, preloaderThreadPoolSize, onWorkers) => {
    const { container, log } = await boot(
      `export class Ping {}
    @Singleton export class App { constructor(public ping: Event<Ping>) {} @Observes on(_: Ping) { log.push('heard'); } }`,
      { executor: { threadPoolType }, bootstrap: { preloaderThreadPoolSize } },
    );
    container.get('App').ping.fire({});
    expect([log, container.report().pool.preloadTasks > 0]).toEqual([['heard'], onWorkers]);
  },
);

test('supertypes go on through global classes, and Readonly<T> is T', async () => {
  const { container, log, Failure } = await boot(`export class Failure extends TypeError {}
    @Singleton export class Listener {
      @Observes error(_: Error) { log.push('error'); }
      @Observes failure(_: Readonly<Failure>) { log.push('failure'); }
    }`);
  container.event(Failure).fire(new Failure());
  container.event('unknown').fire(new RangeError());
  expect(log).toEqual(['error', 'failure', 'error']);
});

test('a generic bean cannot send an event of its own type parameter', async () => {
  expect(
    await problems(
      `export class Made<T> {} @Dependent export class Maker<T> { @Inject made!: Event<Made<T>> }`,
    ),
  ).toEqual(matching(/T is a type parameter/));
});

test('the failure of an observer that returns a promise unannounced is heard', async () => {
  const errors = [];
  const { container } = await boot(
    `@Singleton export class A { @Observes on(s: string) { return Promise.reject(s); } }`,
    { onError: (error) => errors.push(error) },
  );
  container.event('string').fire('late');
  await container.close();
  expect(errors).toEqual(['late']);
});

test('an async observer or a background task may close the container', async () => {
  const source = `@Singleton export class A {
    @ObservesAsync async quit(_: string, container: Container) { await sleep(); await container.close(); }
    @PreDestroy end() { log.push('ended'); }
  }`;
  const { container, log } = await boot(source);
  await container.event('string').fireAsync('now');
  expect(log).toEqual(['ended']);
  const other = (await boot(source)).container;
  await new Promise((resolve) => other.runInBackground(async () => resolve(await other.close())));
  expect(() => other.get('A')).toThrow(withCode('container-closed'));
});

test('an event that has become hot still follows contexts, creation and destruction', async () => {
  const { container, log } = await boot(`let next = 0;
    @ApplicationScoped export class Shared { id = ++next; @Observes 'o"n'(_: number) { log.push(this.id); } }
    @RequestScoped export class Page { @Observes on(_: number) { log.push('page'); } }
    @Dependent export class Passing { @Observes on(_: number) { log.push('passing'); } }`);
  const event = container.event('number');
  for (let n = 0; n < 50; n++) event.fire(n);
  expect(log.splice(0).slice(-2)).toEqual([1, 'passing']);
  await container.destroy(container.get('Shared'));
  await container.withRequest(() => event.fire(0));
  expect(log).toEqual([2, 'page', 'passing']);
});
