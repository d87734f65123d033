import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { unwrap } from 'sinter-di';
import { expect, test, vi } from 'vitest';
import { boot, project } from '../../../tools/fixture/index.js';

const COUNTER = `
  export abstract class Base { inherited() { return 'base'; } }
  @ApplicationScoped export class Counter extends Base {
    #count = 0;
    label = 'new';
    constructor() { super(); log.push('created'); }
    get count() { return this.#count; }
    set count(value) { this.#count = value; }
    add = (n: number) => (this.#count += n);
    'it"s\\\\odd'() { return 'quoted'; }
    bump() { return ++this.#count; }
    *[Symbol.iterator]() { yield this.#count; }
  }`;

test('a proxy forwards every kind of member, before and after it is hot', async () => {
  const { container, Counter } = await boot(COUNTER);
  const counter = container.get(Counter);
  for (let round = 0; round < 40; round++) {
    counter.count = 10;
    counter.label = `round ${round}`;
    expect([counter.bump(), counter.add(2), counter.count, [...counter]]).toEqual([11, 13, 13, [13]]);
    expect([counter.inherited(), counter['it"s\\odd'](), counter.label]).toEqual([
      'base',
      'quoted',
      `round ${round}`,
    ]);
  }
  expect(unwrap(counter).label).toBe('round 39');
  expect(unwrap(counter)).not.toBe(counter);
  expect(unwrap(42)).toBe(42);
});

test.each([
  ['class', COUNTER.replace('ApplicationScoped', 'RequestScoped')],
  [
    'open class',
    `import { EventEmitter } from 'node:events'; export const Base = EventEmitter;
    @RequestScoped export class Counter extends EventEmitter { constructor() { super(); log.push('created'); } }`,
  ],
  [
    'product',
    `export class Base {} export class Counter extends Base {}
    @Singleton export class P { @Produces @RequestScoped make(): Counter { log.push('created'); return new Counter(); } }`,
  ],
])('looking at the proxy of a %s creates nothing and throws nothing', async (_, source) => {
  const { container, Counter, Base, log } = await boot(source);
  const proxy = container.get(Counter);
  expect(await proxy).toBe(proxy);
  expect([proxy instanceof Counter, proxy instanceof Base]).toEqual([true, true]);
  expect(inspect({ proxy })).toMatch(/client proxy of/);
  expect(JSON.stringify(proxy)).toBe('{}');
  expect({ proxy }).toEqual({ proxy });
  expect(proxy).not.toEqual({ other: 1 });
  expect(() => expect(proxy).toBeUndefined()).toThrow(/to be undefined/);
  expect(log).toEqual([]);
});

test('objects that were not scanned work behind a proxy', async () => {
  const { container } = await boot(`
    import { EventEmitter } from 'node:events';
    export type Add = (a: number) => number;
    export interface Settings { port: number }
    @ApplicationScoped export class Bus extends EventEmitter {}
    @Singleton export class P {
      @Produces @ApplicationScoped map(): Map<string, number> { return new Map([['a', 1]]); }
      @Produces @ApplicationScoped add(): Add { return (a) => a + 1; }
      @Produces @ApplicationScoped settings(): Settings { return Object.freeze({ port: 80 }); }
    }`);
  const map = container.get('Map<string, number>');
  expect([[...map], map.set('b', 2).size, map.get('b'), map instanceof Map]).toEqual([
    [['a', 1]],
    2,
    2,
    true,
  ]);
  expect(container.get('Add')(1)).toBe(2);
  expect({ ...container.get('Settings') }).toEqual({ port: 80 });
  const listener = vi.fn();
  container.get('Bus').on('x', listener);
  container.get('Bus').emit('x', 7);
  expect(listener).toHaveBeenCalledWith(7);
});

test('a spy on the instance sees calls through the proxy', async () => {
  const { container } = await boot(COUNTER);
  const counter = container.get('Counter');
  vi.spyOn(unwrap(counter), 'bump').mockReturnValue(99);
  expect(counter.bump()).toBe(99);
});

test('everything works where code generation is forbidden', async () => {
  const { stdout, stderr } = await project({
    'app.ts': `${COUNTER} @Dependent export class User { constructor(public counter: Counter) {} }`,
    'main.ts': `const container = await createContainer();
      for (let i = 0; i < 100; i++) container.get<any>('User').counter.bump();
      console.log(container.get<any>('User').counter.count);`,
  }).run('main.ts', { flags: ['--disallow-code-generation-from-strings'] });
  expect([stdout, stderr]).toEqual(['100', '']);
});

test('proxy.dump writes the generated code', async () => {
  const { fixture } = await boot(COUNTER, { proxy: { dump: 'dump' } });
  const [file, ...others] = readdirSync(join(fixture.root, 'dump'));
  expect([file, others]).toEqual(['Counter.0.js', []]);
  expect(readFileSync(join(fixture.root, 'dump', file), 'utf8')).toContain(
    'source.currentIn(frames));\n  return instance["bump"](...args)',
  );
});

test('a proxied array is an array, and a proxy serializes as its instance', async () => {
  const { container } = await boot(
    `@ApplicationScoped export class Settings { host = 'h'; @Produces @ApplicationScoped tags: string[] = ['a', 'b'] }`,
  );
  const tags = container.get('string[]');
  expect([Array.isArray(tags), ['z'].concat(tags), Object.keys(tags)]).toEqual([
    true,
    ['z', 'a', 'b'],
    ['0', '1'],
  ]);
  expect(JSON.stringify([tags, container.get('Settings')])).toBe('[["a","b"],{"host":"h","tags":["a","b"]}]');
});

test('an async generator waits for its bean', async () => {
  const { container } = await boot(
    `@RequestScoped export class Rows { ready = false; @PostConstruct async open() { await sleep(); this.ready = true; } async *all() { yield this.ready; } }`,
  );
  const first = await container.withRequest(() => container.get('Rows').all().next());
  expect(first.value).toBe(true);
});

test("a function that is assigned to a field belongs to that context's instance, cold and hot", async () => {
  const { container } = await boot(
    `@RequestScoped export class Job { onDone = () => 'nobody'; finish() { return this.onDone(); } }`,
  );
  const job = container.get('Job');
  for (let round = 0; round < 40; round++) {
    const seen = await container.withRequest(() => [
      job.onDone(),
      Object.is((job.onDone = () => round), job.onDone),
      job.finish(),
    ]);
    expect(seen).toEqual(['nobody', true, round]);
  }
});

test('a look at a proxy from a constructor in its cycle creates nothing', async () => {
  const { container } =
    await boot(`@ApplicationScoped export class A { seen; constructor(b: B) { this.seen = b.absent; } run() { return 1; } }
    @ApplicationScoped export class B { constructor(a: A) { a.run(); } }`);
  expect(container.get('A').run()).toBe(1);
});
