import { describe, expect, test } from 'vitest';
import { boot, failure, matching, problems, project, withCode } from '../../../tools/fixture/index.js';

describe.each([
  ['legacy', {}],
  ['legacy without define semantics', { compilerOptions: { useDefineForClassFields: false } }],
  ['standard', { standard: true }],
])('creation under %s decorators', (_, dialect) => {
  test('runs the constructor, then fields and initializers from the top down, then callbacks', async () => {
    const { container, log } = await boot(
      `
      @Singleton export class Dep {}
      export abstract class Base {
        @PostConstruct ready() { log.push('base ready'); }
        @Inject initBase(dep: Dep) { log.push('base init: ' + !!this.top + ' ' + !!(this as any).bottom); }
        @Inject top!: Dep;
      }
      @Dependent() export class Sub extends Base {
        constructor(dep: Dep) { super(); log.push('constructor'); }
        @PostConstruct() done() { log.push('sub ready'); }
        @Inject set viaSetter(dep: Dep) { log.push('setter: ' + !!this.bottom); }
        @Inject() bottom!: Dep;
      }`,
      {},
      dialect,
    );
    container.get('Sub');
    expect(log).toEqual(['constructor', 'base init: true false', 'setter: true', 'base ready', 'sub ready']);
  });
});

test('standard decorators reach accessors and #private members', async () => {
  const { container, log } = await boot(
    `
    @Singleton export class Dep { @Produces #port = 8080; }
    @ApplicationScoped export class App {
      @Inject #dep!: Dep;
      @Inject accessor port!: number;
      @PostConstruct #init() { log.push(this.#dep.constructor.name); }
    }`,
    {},
    { standard: true },
  );
  expect([container.get('App').port, log]).toEqual([8080, ['Dep']]);
});

test('scopes decide how many instances there are', async () => {
  const { container, log } = await boot(`
    @Singleton export class One { constructor() { log.push('one'); } }
    @ApplicationScoped export class Lazy { constructor() { log.push('lazy'); } use() {} }
    @Dependent export class Many { constructor(public one: One, public lazy: Lazy) {} }`);
  const [a, b] = [container.get('Many'), container.get('Many')];
  expect(a).not.toBe(b);
  expect(log).toEqual(['one']);
  a.lazy.use();
  b.lazy.use();
  expect(log).toEqual(['one', 'lazy']);
});

test('a dependent tree is the same before and after its factory is generated', async () => {
  const { container, log } = await boot(`
    export interface Absent {}
    @Singleton export class Shared {}
    @Dependent export class Leaf { constructor() { log.push('leaf'); } }
    @Dependent export class Root {
      @Inject 'odd"name'!: Leaf;
      @Inject absent?: Absent = 'kept';
      constructor(public leaf: Leaf, public shared: Shared) { log.push('root'); }
      @Inject init(leaf: Leaf) { log.push('init'); }
      @PostConstruct ready() { log.push('ready'); }
    }`);
  const roots = Array.from({ length: 100 }, () => container.get('Root'));
  expect(roots[99]).toStrictEqual(roots[0]);
  expect(new Set(roots.map(({ leaf }) => leaf)).size).toBe(100);
  expect(log.slice(-6)).toEqual(['leaf', 'root', 'leaf', 'leaf', 'init', 'ready']);
  expect(log.slice(0, 6)).toEqual(log.slice(-6));
});

describe('cycles', () => {
  test('work through a normal-scoped bean, even with constructors', async () => {
    const { container } = await boot(`
      @ApplicationScoped export class A { constructor(private b: B) {} ping() { return this.b.pong(); } name() { return 'a'; } }
      @Dependent export class B { constructor(private a: A) {} pong() { return this.a.name(); } }`);
    expect(container.get('A').ping()).toBe('a');
  });

  test('never show a half-initialised bean', async () => {
    const { container } = await boot(`
      @ApplicationScoped export class A { constructor(b: B) { b.call(); } call() {} }
      @ApplicationScoped export class B { constructor(a: A) { a.call(); } call() {} }`);
    expect(() => container.get('A').call()).toThrow(withCode('circular-dependency', /A -> B -> A/));
  });
});

describe('producers', () => {
  test('only a dependent one may produce nothing', async () => {
    const { container } = await boot(`
      export interface A {} export interface B {}
      @Singleton export class P {
        @Produces a(): A | null { return null; }
        @Produces @Singleton b(): B | undefined { return undefined; }
      }`);
    expect(container.get('A')).toBeNull();
    expect(() => container.get('B')).toThrow(withCode('null-product', /P.b produced undefined/));
  });

  test('a static one never creates its class, and a product is not injected', async () => {
    const { container, log } = await boot(`
      export class Made { @Inject port?: number; @PostConstruct init() { log.push('callback'); } }
      @Dependent export class P {
        private constructor(secret: symbol) { log.push('created'); }
        @Produces static port = 1;
        @Produces static get made(): Made { return new Made(); }
      }`);
    expect([container.get('Made').port, container.get('number'), log]).toEqual([undefined, 1, []]);
  });

  test('a disposer serves each matching producer, and dependents live as long as they are needed', async () => {
    const { container, log } = await boot(`
      export interface Link { name: string }
      export const Spare = qualifier('Spare');
      @Dependent export class Tool { use = ''; @PreDestroy end() { log.push('tool of ' + this.use); } }
      @Dependent export class Links {
        @Produces @Singleton main(tool: Tool): Link { tool.use = 'producer'; return { name: 'main' }; }
        @Produces @Singleton @Spare spare(): Link { return { name: 'spare' }; }
        @Disposes @Any close(link: Link, tool: Tool) { tool.use = 'disposer'; log.push('close ' + link.name); }
        @PreDestroy end() { log.push('receiver'); }
      }`);
    container.get('Link');
    expect(log.splice(0)).toEqual(['receiver']);
    await container.close();
    expect(log).toEqual(['close main', 'tool of disposer', 'receiver', 'tool of producer']);
  });

  test('a disposer without a producer, or two for one, is a problem', async () => {
    expect(
      await problems(`@Singleton export class P {
        @Produces make(): number { return 1; }
        @Disposes one(n: number) {}
        @Disposes two(n: number) {}
        @Disposes none(s: string) {}
      }`),
    ).toEqual(matching(/duplicate-disposer.*one and two/, /unmatched-disposer\] P.none/));
  });
});

describe('destruction', () => {
  test('goes from consumers to what they use, whatever the order of creation', async () => {
    const { container, log } = await boot(`
      @ApplicationScoped export class Db { write(s: string) { log.push(s); } @PreDestroy async end() { log.push('db'); } }
      @ApplicationScoped export class Late { constructor(private db: Db) {} flush() { this.db.write('flush'); } @PreDestroy end() { this.db.write('late'); } }
      @Dependent export class Part { @PreDestroy end() { log.push('part'); } }
      @ApplicationScoped export class Api {
        constructor(private db: Db, private late: Late, part: Part) {}
        touch() { this.db.write('touch'); }
        @PreDestroy async end() { await sleep(5); this.late.flush(); }
      }`);
    container.get('Api').touch();
    await Promise.all([container.close(), container.close()]);
    expect(log).toEqual(['touch', 'flush', 'part', 'late', 'db']);
  });

  test('a failure stops nothing, and close() reports it at the end', async () => {
    const { container, log } = await boot(`
      @Dependent export class Part { @PreDestroy end() { log.push('part'); } }
      @Singleton export class Base { @PreDestroy async end() { throw new Error('second'); } }
      @Singleton export class Top { constructor(part: Part, base: Base) {} @PreDestroy end() { throw new Error('first'); } }`);
    container.get('Top');
    const error = await failure(container.close());
    expect(error).toEqual(withCode('destruction-failed', /first\n {2}second/));
    expect([log, error.cause.errors.length]).toEqual([['part'], 2]);
  });

  test('a closed container and its proxies throw', async () => {
    const { container, App } = await boot(
      `@ApplicationScoped export class App { run() {} async later() {} }`,
    );
    const app = container.get(App);
    for (let call = 0; call < 50; call++) app.run();
    await container[Symbol.asyncDispose]();
    expect(() => app.run()).toThrow(withCode('container-closed'));
    expect(() => container.get(App)).toThrow(withCode('container-closed'));
    await expect(app.later()).rejects.toEqual(withCode('container-closed'));
  });

  test('a failed creation destroys its dependents, and is tried again', async () => {
    const { container, log } = await boot(`
      let tries = 0;
      @Dependent export class Part { @PreDestroy end() { log.push('part'); } }
      @Singleton export class Flaky { constructor(part: Part) { if (++tries === 1) throw new Error('once'); } }`);
    expect(() => container.get('Flaky')).toThrow('once');
    expect(log).toEqual(['part']);
    expect(container.get('Flaky')).toBe(container.get('Flaky'));
  });

  test('an async @PreDestroy that synchronous code started is awaited by close(), and its failure heard', async () => {
    const errors = [];
    const { container, log } = await boot(
      `
      export class Ping {}
      @Dependent export class Listener {
        @Observes on(_: Ping) {}
        @PreDestroy async end() { await sleep(10); log.push('ended'); throw new Error('late'); }
      }`,
      { onError: (error) => errors.push(error.message) },
    );
    container.event('Ping').fire({});
    await container.close();
    expect([log, errors]).toEqual([['ended'], ['late']]);
  });

  test('a boot that fails half-way destroys what it had created', async () => {
    const fixture = project(`
      @Singleton @Eager export class Slow { @PostConstruct async open() { await sleep(20); } @PreDestroy end() { log.push('slow'); } }
      @Singleton export class Db { @PostConstruct async open() {} @PreDestroy end() { log.push('db'); } }
      @Singleton @Eager export class App {
        constructor(db: Db) {}
        @PostConstruct async open() { throw new Error('no luck'); }
        @PreDestroy end() { log.push('app'); }
        @Observes stop(_: Shutdown) { log.push('shutdown'); }
      }`);
    await expect(fixture.boot()).rejects.toThrow('no luck');
    expect(fixture.log.toSorted()).toEqual(['db', 'slow']);
  });
});
