import { describe, expect, test } from 'vitest';
import { boot, matching, problems, project, withCode } from '../../../tools/fixture/index.js';

const interceptor = (name, annotations) =>
  `@Interceptor ${annotations} export class ${name} { @AroundInvoke wrap(call: InvocationContext) { log.push('${name}'); return call.proceed(); } }\n`;
const TRACED = `export const Traced = interceptorBinding('Traced');
  @Interceptor @Traced @Priority(1) export class Tracer { @AroundInvoke wrap(call: InvocationContext) { log.push(call.method); return call.proceed(); } }`;

test("the order is priority, configuration, the target's own method, then decorators", async () => {
  const decorator = (name, annotations) => `@Decorator ${annotations} export class ${name} implements Job {
    constructor(@Delegate private next: Job) {} run() { log.push('${name}'); return this.next.run(); } }`;
  const { container, log } = await boot(
    `export const B = interceptorBinding('B'); export interface Job { run(): number }
    ${interceptor('Second', '@B') + interceptor('First', '@B') + interceptor('High', '@B @Priority(20)') + interceptor('Low', '@B @Priority(10)')}
    ${decorator('Listed', '') + decorator('Inner', '@Priority(2)') + decorator('Outer', '@Priority(1)')}
    @Singleton @B export class Target implements Job {
      @AroundInvoke own(call: InvocationContext) { log.push('own'); return call.proceed(); }
      run() { log.push('target'); return 7; }
    }`,
    { interceptors: ['First', 'Second'], decorators: ['Listed'] },
  );
  expect(container.get('Job').run()).toBe(7);
  expect(log).toEqual(['Low', 'High', 'First', 'Second', 'own', 'Outer', 'Inner', 'Listed', 'target']);
});

test('bindings are transitive, must all be present, and the nearest one counts', async () => {
  const { container, log } = await boot(`
    export const Tx = interceptorBinding<{ value: string }>('Tx');
    export const Safe = interceptorBinding('Safe');
    export const Both = interceptorBinding('Both', { includes: [Safe, Tx('write')] });
    export const Service = stereotype('Service', Singleton, Tx('none'));
    ${interceptor('None', "@Tx('none') @Priority(1)") + interceptor('Read', "@Tx('read') @Priority(2)") + interceptor('SafeWrite', "@Tx('write') @Safe @Priority(3)")}
    @Service export class Plain { run() {} }
    @Service @Tx('read') export class Store { read() {} @Tx('write') unsafe() {} @Both write() {} }`);
  const heard = (key, method) => (container.get(key)[method](), log.splice(0));
  expect([
    heard('Plain', 'run'),
    heard('Store', 'read'),
    heard('Store', 'unsafe'),
    heard('Store', 'write'),
  ]).toEqual([['None'], ['Read'], [], ['SafeWrite']]);
});

test('an interceptor reads its binding, changes parameters and shares data', async () => {
  const { container } = await boot(`
    export const Scale = interceptorBinding<{ by: number; round?: (n: number) => number }>('Scale', { nonbinding: ['by', 'round'] });
    @Interceptor @Scale({ by: 0 }) @Priority(1) export class Before {
      @AroundInvoke wrap(call: InvocationContext) { call.parameters = [(call.parameters[0] as number) * call.binding(Scale).by]; call.data.set('seen', call.target); return call.proceed(); }
    }
    @Interceptor @Scale({ by: 0 }) @Priority(2) export class After {
      @AroundInvoke wrap(call: InvocationContext) { return [call.binding(Scale).round(call.proceed()), call.data.get('seen') === call.target]; }
    }
    @Singleton export class Maths { @Scale({ by: 2.5, round: Math.ceil }) same(n: number) { return n; } }`);
  expect(container.get('Maths').same(3)).toEqual([8, true]);
});

test('self-calls, arrow functions, accessors and #private members work, and the class looks the same', async () => {
  const { container, log, Account } = await boot(`${TRACED}
    export abstract class Base { inherited() {} }
    @ApplicationScoped @Traced export class Account extends Base {
      #total = 0;
      constructor() { super(); this.add(1); }
      get total() { return this.#total; }
      add(n: number) { this.#total += n; this.helper(); }
      twice = (n: number) => { this.add(n); this.add(n); };
      private helper() {}
    }`);
  const account = container.get(Account);
  account.twice(2);
  account.inherited();
  expect([account.total, log, account.constructor]).toEqual([
    5,
    ['twice', 'add', 'add', 'inherited'],
    Account,
  ]);
});

test('producers, disposers and observers are intercepted; initializers, callbacks and products are not', async () => {
  const { container, log } = await boot(`${TRACED}
    @Traced export class Made { use() {} }
    @Singleton @Traced export class Maker {
      @Inject setUp(manager: BeanManager) {}
      @PostConstruct init() {}
      @PreDestroy end() {}
      @Produces make(): Made { return new Made(); }
      @Disposes drop(made: Made) {}
      @Observes on(_: string) {}
    }`);
  container.get('Made').use();
  container.event('string').fire('x');
  await container.close();
  expect(log).toEqual(['make', 'on', 'drop']);
});

test('each target has its own interceptor, which dies with it', async () => {
  const { container, log } = await boot(`export const Counted = interceptorBinding('Counted');
    @Interceptor @Counted @Priority(1) export class Counter {
      calls = 0;
      @AroundInvoke wrap() { return ++this.calls; }
      @PreDestroy end() { log.push('counter ' + this.calls); }
    }
    @Dependent @Counted export class Job { a() {} b() {} }`);
  const [one, two] = [container.get('Job'), container.get('Job')];
  expect([one.a(), one.b(), two.a()]).toEqual([1, 2, 1]);
  await container.destroy(one);
  expect(log).toEqual(['counter 2']);
});

test('proceed() may be repeated after an await, and an async method always returns a promise', async () => {
  const { container, log } = await boot(`${TRACED}
    export const Retry = interceptorBinding('Retry'); export const Deny = interceptorBinding('Deny');
    @Interceptor @Retry @Priority(0) export class Retrier {
      @AroundInvoke async wrap(call: InvocationContext) { try { return await call.proceed(); } catch { await sleep(); return call.proceed(); } }
    }
    @Interceptor @Deny @Priority(0) export class Denier { @AroundInvoke wrap() { throw new Error('denied'); } }
    @Singleton export class Remote {
      @Retry @Traced async fetch() { if (log.length < 2) throw new Error('flaky'); return 'data'; }
      @Deny async secret() {}
    }`);
  expect([await container.get('Remote').fetch(), log]).toEqual(['data', ['fetch', 'fetch']]);
  await expect(container.get('Remote').secret()).rejects.toThrow('denied');
});

test('construction and lifecycle callbacks can be wrapped', async () => {
  const source = (proceed) => `export const Life = interceptorBinding('Life');
    @Interceptor @Life @Priority(1) export class Watcher {
      @AroundConstruct make(call: InvocationContext) { log.push('before ' + call.target); call.parameters[0] = 'changed'; ${proceed}; log.push('after ' + (call.target as any)?.name); }
      @PostConstruct born(call: InvocationContext) { log.push('around init'); call.proceed(); }
      @PreDestroy dying(call: InvocationContext) { log.push('around end'); call.proceed(); }
    }
    @Dependent @Life export class Pet { constructor(public name = 'given') {} @PostConstruct async init() { await sleep(); log.push('init'); } }`;
  const { container, log } = await boot(source('call.proceed()'));
  await container.destroy(await container.getAsync('Pet'));
  expect(log).toEqual(['before undefined', 'after changed', 'around init', 'init', 'around end']);
  await expect((await boot(source(''))).container.getAsync('Pet')).rejects.toEqual(
    withCode('not-constructed', /Watcher did not proceed/),
  );
});

test('what cannot be intercepted is a problem', async () => {
  expect(
    await problems(
      `export const Slow = interceptorBinding('Slow');
      @Interceptor @Slow @Priority(1) export class Waiter { @AroundInvoke async wrap(call: InvocationContext) { return call.proceed(); } }
      @Interceptor @Priority(1) export class Unbound { @AroundInvoke wrap() {} }
      @Singleton export class Guard {
        @Slow allowed() { return false; }
        @Slow async #hidden() {}
        @Slow static async shared() {}
      }`,
      {},
      { standard: true },
    ),
  ).toEqual(
    matching(
      /Unbound has no binding/,
      /async-interceptor.*synchronous Guard.allowed/,
      /#private method/,
      /is static/,
    ),
  );
});

test('an interceptor that no kept bean uses is removed', async () => {
  const container = await project(`${TRACED} @Singleton @Traced export class Unused { run() {} }`).boot();
  expect(container.report()).toMatchObject({ beans: { removed: 2 }, modulesLoaded: 0 });
});

describe('decorators', () => {
  const REPOSITORIES = `export const Raw = qualifier('Raw');
    export interface Repo<T> { find(): string; count(): number; size: number }
    export class User {} export class Order {}
    @ApplicationScoped export class Users implements Repo<User> { #n = 2; size = 3; find() { return 'user'; } count() { return this.#n; } helper() { return 'own'; } }
    @Singleton @Raw export class Orders implements Repo<Order> { size = 0; find() { return 'order'; } count() { return 0; } }`;

  test('wrap the beans that match their delegate, and let other methods pass', async () => {
    const { container, Raw } = await boot(`${REPOSITORIES}
      @Decorator @Priority(1) export class Loud<T> implements Partial<Repo<T>> {
        @Inject @Delegate next!: Repo<T>;
        find() { return this.next.find().toUpperCase() + this.next.count() + this.next.size + this.helper(); }
        helper() { return '!'; }
      }`);
    const users = container.get('Users');
    expect([users.find(), users.count(), users.helper(), container.get('Orders', Raw).find()]).toEqual([
      'USER23!',
      2,
      'own',
      'order',
    ]);
  });

  test('may be abstract', async () => {
    const { container } = await boot(`${REPOSITORIES}
      @Decorator @Priority(1) export abstract class Counting implements Repo<User> {
        abstract count(): number; abstract size: number;
        constructor(@Delegate private next: Repo<User>) {}
        find() { return this.next.find() + this.count(); }
      }`);
    expect(container.get('Repo<User>').find()).toBe('user2');
  });

  test('have exactly one delegate', async () => {
    expect(
      await problems(`${REPOSITORIES}
        @Decorator @Priority(1) export class None {}
        @Singleton export class Ordinary { @Inject @Delegate next!: Repo<User> }`),
    ).toEqual(matching(/None has 0 @Delegate/, /Ordinary is no decorator/));
  });
});

test("a decorator wraps accessors, and the bean's call back to the decorated method is its own", async () => {
  const { container } =
    await boot(`export interface Gauge { level: number; read(): string; describe(): string }
    @Singleton export class Real implements Gauge {
      #level = 1;
      get level() { return this.#level; }
      set level(value) { this.#level = value; }
      read() { return 'real'; }
      describe() { return 'is ' + this.read(); }
    }
    @Decorator @Priority(1) export class Offset implements Partial<Gauge> {
      @Inject @Delegate next!: Gauge;
      get level() { return this.next.level + 10; }
      read() { return this.next.describe(); }
    }`);
  const gauge = container.get('Gauge');
  gauge.level = 2;
  expect([gauge.level, gauge.read()]).toEqual([12, 'is real']);
});
