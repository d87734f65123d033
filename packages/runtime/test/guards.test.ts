// A binding covers all that it stands on, or the container says that it does not.
import { describe, expect, test } from 'vitest';
import { boot, matching, problems, project, withCode } from '../../../tools/fixture/index.js';

const TRACED = `export const Traced = interceptorBinding('Traced');
  @Interceptor @Traced @Priority(1) export class Tracer { @AroundInvoke wrap(call: InvocationContext) { log.push(call.method); return call.proceed(); } }\n`;
const RETRY = `export const Retry = interceptorBinding('Retry');
  @Interceptor @Retry @Priority(1) export class Retrier {
    @AroundInvoke async wrap(call: InvocationContext) { try { return await call.proceed(); } catch { return call.proceed(); } } }\n`;

describe("a class's binding covers", () => {
  test.each([
    ["a mixin's method", 'const Mix = () => class { run() {} };', '', 'extends Mix() {}'],
    [
      'that of a mixin that cannot be read',
      'const Mix = () => [class { run() {} }][0];',
      '',
      'extends Mix() {}',
    ],
    [
      'a method that a decorator adds',
      'const More = (type) => class extends type { run() {} };',
      '@More',
      '{}',
    ],
    [
      'a class that a function stands in for',
      'function Swap(type) { function stand() { return new type(); } stand.prototype = type.prototype; return stand; }',
      '@Swap',
      '{ constructor() { this.run = this.run.bind(this); } run() {} }',
    ],
    [
      'a wrapped function field',
      'const same = (it) => it;',
      '',
      '{ run = same(() => {}); private hidden = same(() => {}); }',
    ],
    ['a field that is assigned late', '', '', '{ run; @PostConstruct init() { this.run = () => {}; } }'],
    [
      'a field that overrides a method',
      'export class Base { run() {} }',
      '',
      'extends Base { run = () => {}; }',
    ],
    [
      'a method that the constructor binds',
      '',
      '',
      '{ constructor() { this.run = this.run.bind(this); } run() {} }',
    ],
    ['a frozen instance', '', '', '{ constructor() { Object.freeze(this); } run() {} }'],
    ['a callback that the program calls', '', '', '{ @PostConstruct run() {} }'],
    [
      "nothing of a package's base class",
      "import { EventEmitter } from 'node:events';",
      '',
      "extends EventEmitter { run() { this.emit('x'); } }",
    ],
  ])('%s', async (_, before, marks, rest) => {
    const { container, log } = await boot(
      `${before} ${TRACED} ${marks} @ApplicationScoped @Traced export class Job ${rest}`,
    );
    container.get('Job').run();
    container.get('Job').hidden?.();
    expect([log, container.report().warnings]).toEqual([['run'], []]);
  });

  test("a call through another library's Proxy, and no function that was injected", async () => {
    const { container, log } = await boot(`${TRACED} export type Clock = () => number;
      @Singleton export class Clocks { @Produces clock: Clock = () => 1; }
      @Singleton @Traced export class Job { @Inject other!: Clock; constructor(public clock: Clock) {} run() { return this.clock() + this.other(); } }`);
    expect([new Proxy(container.get('Job'), {}).run(), log]).toEqual([2, ['run']]);
  });
});

test('a binding may stand on a field whose function a call makes', async () => {
  const { container, log } = await boot(`${TRACED} const same = (it) => it;
    @Singleton export class Job { @Traced run = same(() => 1); } @Singleton export class Odd { @Traced count = same(1); }`);
  expect([container.get('Job').run(), log]).toEqual([1, ['run']]);
  expect(() => container.get('Odd')).toThrow(
    withCode('not-intercepted', /count has a binding, but holds no function/),
  );
});

test("MobX and an auto-binding decorator see an intercepted class's methods", async () => {
  const fixture =
    project(`import { autorun, isAction, makeAutoObservable } from 'mobx'; import { boundMethod } from 'autobind-decorator'; ${TRACED}
    @Dependent @Named export class Store { n = 0; constructor() { makeAutoObservable(this); } @Traced add() { this.n++; } reset() {} get twice() { return this.n * 2; } }
    @Dependent @Named export class Handler { id = Math.random(); @Traced @boundMethod who() { return this.id; } }
    export { autorun, isAction };`)
      .install('mobx')
      .install('autobind-decorator');
  const container = await fixture.boot();
  const { autorun, isAction } = fixture.load();
  for (const store of [container.get('Store'), container.get('Store')]) {
    const seen = [];
    autorun(() => seen.push(store.twice));
    store.add();
    expect([seen, isAction(store.reset)]).toEqual([[0, 2], true]);
  }
  const handlers = [container.get('Handler'), container.get('Handler')];
  expect(handlers.map(({ who }) => who())).toEqual(handlers.map(({ id }) => id));
  expect(fixture.log).toEqual(['add', 'add', 'who', 'who']);
});

test('a spy on the class is inside the interceptors, whenever it is put there', async () => {
  const { container, log, Job } = await boot(
    `${TRACED} @Singleton export class Job { @Traced run() { return this.other(); } other() {} }`,
  );
  const job = container.get(Job);
  Job.prototype.other = () => 'spy';
  expect(job.run()).toBe('spy');
  Job.prototype.run = () => 'mock';
  expect([job.run(), log]).toEqual(['mock', ['run', 'run']]);
});

test.each([
  [
    'an override drops a binding',
    'export class Step { @Traced save() {} } @Singleton export class Job extends Step { save() {} }',
    'dropped-binding',
    /Job.save overrides/,
  ],
  [
    'the constructor hands out an arrow',
    '@Singleton export class Job { @Traced run = () => {}; constructor() { log.push(this.run); } }',
    'not-intercepted',
    /hands out its field run/,
  ],
  [
    'an async interceptor meets a function of unknown kind',
    `${RETRY} const same = (it) => it; @Singleton @Retry export class Job { run = same(() => {}); load = same(async () => {}); }`,
    'not-intercepted',
    /^Job.run is not intercepted/,
  ],
])('it warns where %s', async (_, source, code, message) => {
  const { container } = await boot(TRACED + source);
  container.get('Job');
  expect(container.report().warnings).toEqual([withCode(code, message)]);
});

describe('bindings that conflict', () => {
  const ACCESS = `export const Access = interceptorBinding<{ value: string }>('Access', { nonbinding: ['value'] });
    @Interceptor @Access('') @Priority(1) export class Guard { @AroundInvoke run(call: InvocationContext) { return call.binding(Access).value; } }
    export const Admin = stereotype('Admin', Access('admin')); export const Open = stereotype('Open', Access('anyone'));
    export const Strict = interceptorBinding('Strict', { includes: [Access('admin')] }); export const Lax = interceptorBinding('Lax', { includes: [Access('anyone')] });`;
  test.each([
    '@Admin @Open export class Job { run() {} }',
    '@Strict @Lax export class Job { run() {} }',
    "export class Job { @Access('admin') @Access('anyone') run() {} }",
  ])('are a problem: %s', async (job) =>
    expect(await problems(`${ACCESS} @Singleton ${job}`)).toEqual(
      matching(/conflicting-bindings.*"admin".*"anyone"/),
    ),
  );

  test('are settled by a nearer one', async () => {
    const { container } = await boot(
      `${ACCESS} @Singleton @Admin @Open @Access('staff') export class Job { run() {} }`,
    );
    expect(container.get('Job').run()).toBe('staff');
  });
});

test.each([
  [
    'class Bad implements Pipe<string> { @Inject @Delegate next!: Pipe<number>; send() {} }',
    /implements Pipe<string>, but its delegate is a Pipe<number>/,
  ],
  [
    'abstract class Bad implements Pipe<number> { @Inject @Delegate next!: Pipe<number>; abstract flush(): void; send() {} }',
    /abstract method flush/,
  ],
  ['class Bad { @Inject @Delegate next!: Event<string>; fire() {} }', /built-in type Event<string>/],
])('a decorator that cannot work is a problem: %s', async (decorator, message) => {
  expect(
    await problems(
      `export interface Pipe<T> { send(value: T): void } @Decorator @Priority(1) export ${decorator}`,
    ),
  ).toEqual(matching(message));
});

test("an injection target's instances are intercepted, and inject() says that its are not", async () => {
  const fixture = project(`${TRACED} export class Handler { @Traced run() {} }`);
  fixture.write({
    'framework.ts': '@Singleton export class Framework { constructor(manager: BeanManager) {} }',
  });
  const container = await fixture.boot();
  const { Handler } = fixture.load();
  const target = container.beanManager.createInjectionTarget(Handler);
  const context = container.beanManager.createCreationalContext();
  for (const handler of [target.produce(context), new Handler()]) {
    await target.inject(handler, context);
    handler.run();
  }
  container.inject(new Handler());
  expect([fixture.log, container.report().warnings]).toEqual([
    ['run', 'run'],
    [withCode('not-intercepted', /inject\(\) only fills/)],
  ]);
});

describe('the interception factory', () => {
  const start = (call) =>
    project(`${TRACED + RETRY} export class Client { #tries = 0; get() { return ++this.#tries < 2 ? Promise.reject(new Error('flaky')) : Promise.resolve('data'); } self() { return this; } }
      @Singleton export class Clients { @Produces @Named @Singleton client(factory: InterceptionFactory): Client { return factory.intercept(${call}); } }`);

  test('wraps the methods that are named', async () => {
    const client = (await start("new Client(), [Retry], ['get']").boot()).get('Client');
    expect([client.self() === client, await client.get()]).toEqual([true, 'data']);
  });

  test('wraps every method, and the call of a function', async () => {
    const fixture = start('Object.freeze(Object.assign(() => 1, { get: () => 2 })), [Traced]');
    const client = (await fixture.boot()).get('Client');
    expect([client(), client.get(), fixture.log]).toEqual([1, 2, ['()', 'get']]);
  });

  test.each([
    ['new Client(), [Retry]', 'async-interceptor'],
    ["new Client(), [Traced], ['got']", 'invalid-argument'],
    ['new Client(), [Traced, Traced]', 'conflicting-bindings'],
  ])('refuses intercept(%s)', async (call, code) => {
    const container = await start(call).boot();
    expect(() => container.get('Client')).toThrow(withCode(code));
  });
});
