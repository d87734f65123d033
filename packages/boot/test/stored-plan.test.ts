import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { Any, Named } from 'sinter-di';
import { describe, expect, test } from 'vitest';
import { failure, project, REPOSITORY, withCode } from '../../../tools/fixture/index.js';

const directoryOf = (fixture) => join(fixture.root, 'node_modules/.cache/sinter/plans');
const plansOf = (fixture) =>
  readdirSync(directoryOf(fixture)).map((name) => join(directoryOf(fixture), name));

/** Where each of `count` boots got its plan. */
async function origins(fixture, count, options = {}) {
  const found = [];
  while (found.length < count) found.push((await fixture.boot(options)).report().plan);
  return found;
}

/** A container whose plan two earlier boots have led to. */
async function recalled(fixture, options = {}) {
  await origins(fixture, 2, options);
  const container = await fixture.boot(options);
  expect(container.report().plan).toBe('stored');
  return container;
}

const GREETERS = {
  'greeter.ts': 'export interface Greeter { greet(): string }',
  'english.ts': `import type { Greeter } from './greeter.js';
    @ApplicationScoped export class English implements Greeter { greet() { return 'hello'; } }`,
  'french.ts': `import type { Greeter } from './greeter.js';
    @ApplicationScoped @Alternative export class French implements Greeter { greet() { return 'salut'; } }`,
  'desk.ts': `import type { Greeter } from './greeter.js';
    @Singleton @Named export class Desk { constructor(readonly greeter: Greeter) {} }`,
  'spare.ts': `log.push('spare'); @Singleton export class Spare {}`,
};
const greeting = (container) => container.getByName('desk').greeter.greet();

test('the second boot stores its plan, and later ones define and validate nothing', async () => {
  const fixture = project(GREETERS);
  const made = (await fixture.boot()).report();
  expect(plansOf(fixture).map((path) => statSync(path).size)).toEqual([0]);
  expect(await origins(fixture, 1)).toEqual(['made']);

  const container = await fixture.boot();
  const stored = container.report();
  expect(stored).toMatchObject({ plan: 'stored', beans: made.beans, phases: { define: 0, validate: 0 } });
  expect(Object.keys(stored.phases)).toEqual(Object.keys(made.phases));
  expect(greeting(container)).toBe('hello');
  expect(fixture.log).toEqual([]);
});

test.each([
  { bootstrap: { storePlan: false } },
  { discovery: { cache: false } },
  { extensions: [new (class Nothing {})()] },
  { classes: [class Unscanned {}] },
  { beans: [{ types: [class Unscanned {}], create: () => ({}) }] },
  { beans: [{ types: ['Limit'], alternative: true, priority: Infinity, create: () => 1 }] },
  { beans: [{ types: ['Limit'], priority: 1n, create: () => 1 }] },
])('no plan is stored with %o', async (options) => {
  expect(await origins(project(GREETERS), 3, options)).toEqual(['made', 'made', 'made']);
});

test('a discovered extension runs on every boot', async () => {
  const fixture = project(
    `@Extension export class Spy { @Observes on(_: BeforeBeanDiscovery) { log.push('ran'); } }`,
  );
  await origins(fixture, 4);
  expect(fixture.log).toEqual(['ran', 'ran', 'ran', 'ran']);
});

describe.each(['eager', 'lazy'])('with %s loading, a stored plan', (loading) => {
  const options = { bootstrap: { loading } };

  test('runs every kind of bean as a made one does', async () => {
    const fixture = project(`export const Logged = interceptorBinding('Logged');
      export const Tier = qualifier<{ level: number }>('Tier');
      export interface Store<T> { read(): T }
      export class Sold {}
      export type Receipts = (total: number) => Receipt;
      @Interceptor @Logged @Priority(1) export class Logging {
        @AroundInvoke around(call: InvocationContext) { log.push('intercepted'); return call.proceed(); } }
      @ApplicationScoped @Tier({ level: 1.5 }) export class Prices implements Store<number> { @Logged read() { return 4; } }
      @Decorator @Priority(1) export class Doubled implements Store<number> {
        @Inject @Delegate @Any inner!: Store<number>; read() { return 2 * this.inner.read(); } }
      @Singleton export class Database { @PostConstruct async open() { await sleep(); log.push('opened'); }
        @PreDestroy close() { log.push('closed'); } }
      @Singleton export class Settings { @Produces @Named('currency') currency(_: Database): string { return 'EUR'; } }
      @CreatedWith<Receipts>() export class Receipt { constructor(readonly total: number, readonly database: Database) {} }
      @RequestScoped export class Cart { items = 3; @PreDestroy drop() { log.push('dropped'); } }
      @Singleton @Eager export class Ledger { constructor(_: Database) { log.push('eager'); }
        @Observes on(_: Sold) { log.push('observed'); } @PreDestroy flush() { log.push('flushed'); } }
      @ApplicationScoped @Named export class Till {
        @Inject @Tier({ level: 1.5 }) prices!: Store<number>; @Inject @Named('currency') currency!: string;
        constructor(private cart: Cart, private receipts: Receipts, private sold: Event<Sold>, private again: Provider<Cart>) {}
        sell() { this.sold.fire(new Sold()); return this.receipts(this.prices.read() * this.cart.items + this.again.get().items).total + this.currency; } }`);
    const runs = [];
    for (let boot = 0; boot < 3; boot++) {
      const container = await fixture.boot(options);
      const answer = await container.withRequest(() => container.getByName('till').sell());
      await container.close();
      runs.push([container.report().plan, answer, ...fixture.log.splice(0)]);
    }
    const run = ['27EUR', 'opened', 'eager', 'observed', 'intercepted', 'dropped', 'flushed', 'closed'];
    expect(runs).toEqual([
      ['made', ...run],
      ['made', ...run],
      ['stored', ...run],
    ]);
  });

  test('explains a failed lookup, and serves a child', async () => {
    const container = await recalled(project(GREETERS), options);
    expect(() => container.get('Spare')).toThrow(withCode('removed-bean'));
    expect(() => container.get('French')).toThrow(withCode('unsatisfied-dependency', /French.*not enabled/));
    expect(() => container.get('Dsek')).toThrow(withCode('unsatisfied-dependency', /Did you mean 'Desk'/));
    expect(() => container.getByName('dsek')).toThrow(/Did you mean "desk"/);
    const child = await container.createChild({
      beans: [{ types: ['Note'], dependencies: ['Greeter'], create: (greeter) => `${greeter.greet()}!` }],
    });
    expect(child.get('Note')).toBe('hello!');
  });
});

test('it uses the functions that this boot passes in', async () => {
  const fixture = project(
    `export interface Clock { now: number } @Singleton @Named export class Alarm { constructor(readonly clock: Clock) {} }`,
  );
  const clockAt = (now) => ({ beans: [{ types: ['Clock'], create: () => ({ now }) }] });
  await recalled(fixture, clockAt(1));
  const container = await fixture.boot(clockAt(2));
  expect([container.report().plan, container.getByName('alarm').clock.now]).toEqual(['stored', 2]);
});

test('it repeats the warnings, once each', async () => {
  const fixture = project({ ...GREETERS, 'lost.ts': '@Eager export class Lost {}' });
  const options = { bootstrap: { lodaing: 'lazy' } };
  const { warnings } = (await fixture.boot(options)).report();
  expect(warnings).toEqual([withCode('unknown-configuration'), withCode('not-a-bean')]);
  expect((await recalled(fixture, options)).report().warnings).toEqual(warnings);
});

describe('a stored plan is not used', () => {
  test('after an edit that changes the model, though it is after one inside a method', async () => {
    const fixture = project(GREETERS);
    await recalled(fixture);
    fixture.write({ 'english.ts': GREETERS['english.ts'].replace('hello', 'good day') });
    expect((await fixture.boot()).report()).toMatchObject({ plan: 'stored', files: { parsed: 1 } });

    fixture.write({ 'french.ts': GREETERS['french.ts'].replace('@Alternative', '') });
    for (let boot = 0; boot < 3; boot++)
      expect((await failure(fixture.boot())).problems).toEqual([withCode('ambiguous-dependency')]);
  });

  test('with other settings', async () => {
    const fixture = project(GREETERS);
    await recalled(fixture);
    expect(greeting(await recalled(fixture, { alternatives: ['French'] }))).toBe('salut');
    expect(greeting(await fixture.boot())).toBe('hello');
    const without = { discovery: { exclude: ['src/english.ts'] } };
    expect((await failure(fixture.boot(without))).problems).toEqual([withCode('unsatisfied-dependency')]);
  });

  test('when as many beans are passed in, but others', async () => {
    const fixture = project(GREETERS);
    const passing = (bean) => ({
      beans: [{ types: ['Greeter'], create: () => ({ greet: () => 'hoi' }), ...bean }],
    });
    expect(
      greeting(await recalled(fixture, passing({ qualifiers: [Any, Named('dutch')], alternative: true }))),
    ).toBe('hoi');
    expect(greeting(await fixture.boot(passing({ types: ['Other'] })))).toBe('hello');
    expect((await failure(fixture.boot(passing({})))).problems).toEqual([withCode('ambiguous-dependency')]);
  });

  test('when the program has imported another class, even one of the same name', async () => {
    const twin = (word) => `@Singleton export class Twin { word = '${word}'; }`;
    const fixture = project({
      'a.ts': twin('a'),
      'b.ts': twin('b'),
      'main.ts': `const chosen = Object.values(await import(\`./\${process.env.TWIN}.js\`));
        const container = await createContainer();
        console.log(container.report().plan, container.get(chosen[0]).word);`,
    });
    const printed = [];
    for (const TWIN of 'aaabb') printed.push((await fixture.run('main.ts', { env: { TWIN } })).stdout);
    expect(printed).toEqual(['made a', 'made a', 'stored a', 'made b', 'stored b']);
  });

  test('when a class is passed in that only has the name of a removed bean', async () => {
    const fixture = project(GREETERS);
    const passing = (type) => ({ beans: [{ types: [type], create: () => 'given' }] });
    await recalled(fixture, passing('Spare'));
    class Spare {}
    expect((await fixture.boot(passing(Spare))).get(Spare)).toBe('given');
  });

  test('when the last source is gone, though it had nothing to say', async () => {
    const fixture = project('export const nothing = 1;');
    const options = { beans: [{ types: ['Limit'], create: () => 1 }] };
    await recalled(fixture, options);
    rmSync(join(fixture.root, 'src/app.ts'));
    expect((await failure(fixture.boot(options))).problems).toEqual([withCode('no-sources')]);
  });

  test('when a class that the program hands over has changed in its build alone', async () => {
    const main = (
      decorator,
    ) => `function Mixin(base: any) { class Mixed extends base { ${decorator} start() {} } return Mixed; }
      class Base {} @Singleton @Named export class App extends Mixin(Base) {}
      console.log((await createContainer()).report().plan);`;
    const fixture = project({ 'main.ts': main('@PostConstruct') });
    const built = readFileSync(join(fixture.root, 'dist/main.js'));
    fixture.write({ 'main.ts': main('') });
    await fixture.run();
    await fixture.run();
    expect((await fixture.run()).stdout).toBe('stored');
    writeFileSync(join(fixture.root, 'dist/main.js'), built);
    expect((await fixture.run()).stderr).toContain('[annotated-mixin]');
  });

  test.each([
    ['cut short', (bytes) => bytes.subarray(0, -4)],
    ['changed', (bytes) => Buffer.from(bytes).fill(7, bytes.length - 4)],
    ['from another build', (bytes) => Buffer.from(bytes).fill('_', 10, 11)],
    ['not a plan', () => 'plan'],
  ])('if it is %s, and is then replaced', async (_, damage) => {
    const fixture = project(GREETERS);
    await recalled(fixture);
    const [path] = plansOf(fixture);
    writeFileSync(path, damage(readFileSync(path)));
    expect(await origins(fixture, 2)).toEqual(['made', 'stored']);
  });
});

test('a place where plans cannot be kept is done without', async () => {
  const fixture = project(GREETERS);
  await fixture.boot({ bootstrap: { storePlan: false } });
  writeFileSync(directoryOf(fixture), '');
  expect(await origins(fixture, 3)).toEqual(['made', 'made', 'made']);
});

test('eight plans are kept, and boots that come only once push none out', async () => {
  const fixture = project(GREETERS);
  const kind = (number) => ({ beans: [{ types: [`Kind${number}`], create: () => number }] });
  for (let number = 0; number < 10; number++) await recalled(fixture, kind(number));
  for (let number = 10; number < 20; number++) await fixture.boot(kind(number));
  const sizes = plansOf(fixture).map((path) => statSync(path).size);
  expect([sizes.length, sizes.filter((size) => size > 0).length]).toEqual([16, 8]);
  expect(await origins(fixture, 1, kind(9))).toEqual(['stored']);
});

test("a class's own toJSON is not called", async () => {
  const fixture = project(
    `@Singleton @Alternative export class Money { static toJSON() { throw new Error('called'); } }`,
  );
  const { Money } = fixture.load();
  const container = await recalled(fixture, { classes: [Money], alternatives: [Money] });
  expect(container.get(Money)).toBeInstanceOf(Money);
});

test('a chain of beans may be longer than the stack is deep', async () => {
  const link = (index) =>
    `@ApplicationScoped export class B${index} { constructor(readonly next: B${index + 1}) {} }`;
  const links = Array.from({ length: 6000 }, (_, index) => link(index));
  const fixture = project(
    `@Named ${links.join('\n')}\n@ApplicationScoped export class B6000 { end = true; }`,
  );
  let bean = (await recalled(fixture)).getByName('b0');
  for (let step = 0; step < 6000; step++) bean = bean.next;
  expect(bean.end).toBe(true);
});

test('any members of a qualifier come back as they were', async () => {
  const members = fc.dictionary(
    fc.constantFrom('a', 'constructor', '0', 'é"\\'),
    fc.jsonValue({ maxDepth: 2 }),
  );
  const samples = [
    { a: 2 ** 29 },
    { a: -(2 ** 29) },
    { a: 2 ** 29 - 1 },
    { a: '\ud800' },
    ...fc.sample(members, { seed: 7, numRuns: 60 }),
  ];
  const texts = samples
    .map((value) => JSON.stringify({ value }))
    .filter((text) => !text.includes('__proto__'));
  const fixture = project(`export const Tag = qualifier<any>('Tag');
    ${texts.map((text, index) => `@Singleton @Unremovable @Tag({ index: ${index}, given: ${text} }) export class T${index} {}`).join('\n')}`);
  const container = await recalled(fixture);
  const { Tag, ...classes } = fixture.load();
  texts.forEach((text, index) => {
    const type = classes[`T${index}`];
    expect(container.get(type, Tag({ index, given: JSON.parse(text) }))).toBeInstanceOf(type);
    expect(container.select(type, Tag({ index, given: { value: [] } })).isUnsatisfied()).toBe(true);
  });
});

test('a boot that has a plan loads no planner, until an object is injected', async () => {
  const fixture = project({
    ...GREETERS,
    'main.ts': `import { createRequire } from 'node:module';
      const hasPlanner = () => Object.keys(createRequire(import.meta.url).cache).some((path) => path.includes('/planning/'));
      const container = await createContainer();
      const before = hasPlanner();
      container.inject(new (class Visitor {})());
      console.log(container.report().plan, before, hasPlanner());`,
  });
  expect((await fixture.run()).stdout).toBe('made true true');
  await fixture.run();
  expect((await fixture.run()).stdout).toBe('stored false true');

  // The rules are built into each package that uses them, so they must not have come along by another way.
  const holdsRules = (name) =>
    /function (?:defineBeans|validate|findRoots)\(/.test(
      readFileSync(join(REPOSITORY, 'packages', name, 'dist/index.js'), 'utf8'),
    );
  expect(['boot', 'runtime', 'loading', 'discovery', 'planning'].filter(holdsRules)).toEqual(['planning']);
});
