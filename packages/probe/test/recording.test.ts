import { createServer } from 'node:http';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { withContexts } from 'sinter-di/http';
import { probe } from 'sinter-di/probe';
import { expect, onTestFinished, test } from 'vitest';
import { boot, project, withCode } from '../../../tools/fixture/index.js';

async function watch(source, options?, containerOptions?) {
  const view = probe(options);
  const app = await boot(source, { probe: view, ...containerOptions });
  const url = await view.listen();
  return { ...app, activity: async () => (await fetch(`${url}activity.json`)).json() };
}

const outline = ({ label, children }) => {
  const calls = children.filter(({ kind }) => kind !== 'creation');
  return calls.length > 0 ? `${label}(${calls.map(outline).join(' ')})` : label;
};
const trees = ({ calls }) => calls.filter(({ kind }) => kind !== 'creation').map(outline);

const TILL = `
  export class Sold { constructor(readonly card: string) {} }
  @ApplicationScoped export class Ledger {
    #total = 0;
    add(amount: number) { return (this.#total += amount); }
    @Observes onSold(sold: Sold) { this.add(1); }
    @ObservesAsync async later(sold: Sold) { await sleep(); throw new RangeError(sold.card); }
  }
  @ApplicationScoped export class Till {
    constructor(private ledger: Ledger, private sold: Event<Sold>) {}
    async slow() { await sleep(10); return this.ledger.add(2); }
    async quick(card: string) { await sleep(); this.sold.fire(new Sold(card)); return card; }
    announce(card: string) { return this.sold.fireAsync(new Sold(card)); }
    fail(error: Error) { throw error; }
    pass(promise: Promise<unknown>) { return promise; }
  }`;

test('calls that overlap each nest in their own tree', async () => {
  const { container, Till, activity } = await watch(TILL);
  const till = container.get(Till);
  await Promise.all([till.slow(), till.quick('4242')]);
  const recorded = await activity();
  expect(trees(recorded)).toEqual(['Till.quick(Sold(Ledger.onSold(Ledger.add)))', 'Till.slow(Ledger.add)']);
  expect(recorded.calls.map(({ duration }) => typeof duration)).not.toContain('undefined');
});

test('results, errors and promises pass through as they are', async () => {
  const { container, Till, Ledger, activity } = await watch(TILL);
  const till = container.get(Till);
  const error = new TypeError('no');
  const promise = Promise.reject(error);
  expect(container.get(Ledger).add(3)).toBe(3);
  expect(() => till.fail(error)).toThrow(error);
  expect(till.pass(promise)).toBe(promise);
  await expect(promise).rejects.toBe(error);
  expect((await activity()).calls.slice(0, 2).map((call) => call.error)).toEqual(['rejected', 'TypeError']);
});

test('an unhandled rejection stays unhandled', async () => {
  const { code, stderr } = await project(`
    import { probe } from 'sinter-di/probe';
    @Singleton class Job { async run() { await sleep(); throw new Error('lost'); } }
    const container = await createContainer({ root: import.meta.url, probe: probe() });
    void container.get(Job).run();`).run('app.ts');
  expect([code, stderr]).toEqual([1, expect.stringContaining('Error: lost')]);
});

test('frozen beans work, and others keep their class and keys however many are made', async () => {
  const { container, Ice, Water, activity } = await watch(`
    @Dependent export class Ice { constructor() { Object.freeze(this); } melt() { return 1; } }
    @Dependent export class Water { depth = 1; flow(to: string) { return to; } }`);
  expect(container.get(Ice).melt()).toBe(1);
  for (let made = 0; made < 3000; made++) container.get(Water);
  const water = container.get(Water);
  expect(water).toStrictEqual(new Water());
  expect([Reflect.ownKeys(water), water.flow.name, water.flow.length, water.flow('sea')]).toEqual([
    ['depth'],
    'flow',
    1,
    'sea',
  ]);
  expect(trees(await activity())).toEqual(['Water.flow']);
});

test.each([false, true])('events list their observers, with values: %s', async (values) => {
  const { container, Till, activity } = await watch(TILL, { values });
  await container.get(Till).quick('secret');
  await expect(container.get(Till).announce('secret')).rejects.toThrow('secret');
  const recorded = await activity();
  expect(recorded.events).toMatchObject([
    { label: 'Sold', async: true, observers: [{ label: 'Ledger.later', error: expect.any(String) }] },
    { label: 'Sold', async: false, observers: [{ label: 'Ledger.onSold' }] },
  ]);
  expect(JSON.stringify(recorded).includes('secret')).toBe(values);
});

test('events that no one observes keep their own names', async () => {
  const { container, A, B, activity } = await watch(
    'export class A {} export class B {} @Singleton export class C {}',
  );
  container.event(A).fire(new A());
  container.event(B).fire(new B());
  expect((await activity()).events.map(({ label }) => label)).toEqual(['B', 'A']);
});

test('buffers keep the newest, and trees are bounded', async () => {
  const { container, Till, activity } = await watch(TILL, { invocations: 2, events: 1, callsPerTree: 2 });
  for (let sales = 0; sales < 4; sales++) await container.get(Till).quick('x');
  await container.get(Till).slow();
  const recorded = await activity();
  expect(trees(recorded)).toEqual(['Till.slow(Ledger.add)', 'Till.quick(Sold)']);
  expect([recorded.calls[1].omitted, recorded.events.map(({ id }) => id)]).toEqual([2, [4]]);
});

test('excluded beans and events are not recorded', async () => {
  const { container, Till, activity } = await watch(TILL, { exclude: [/^Ledger$/g, 'app.ts#Sold'] });
  await container.get(Till).quick('x');
  const recorded = await activity();
  expect([trees(recorded), recorded.events]).toEqual([['Till.quick'], []]);
});

test('a context is listed while it lives', async () => {
  const { container, Visit, activity } = await watch('@RequestScoped export class Visit { use() {} }');
  const during = await container.withRequest(() => (container.get(Visit).use(), activity()));
  expect(during.scopes).toMatchObject([{ scope: 'RequestScoped', count: 1, contexts: [{ beans: [0] }] }]);
  expect((await activity()).scopes).toEqual([]);
});

test('the boot times each module, and a small cache gets advice', async () => {
  const files = Object.fromEntries(
    Array.from({ length: 20 }, (_, at) => [at ? `b${at}.ts` : 'app.ts', `@Singleton export class B${at} {}`]),
  );
  const { container, activity } = await watch(files, {}, { resolution: { cacheSize: 1 } });
  for (const name of ['B1', 'B2', 'B3']) container.get(name);
  const { modules, phases, caches } = await activity();
  expect(modules).toHaveLength(20);
  expect(phases.map(({ label }) => label)).toEqual(expect.arrayContaining(['scan', 'load', 'start']));
  expect(caches[0].advice).toContain('Raise resolution.cacheSize from 1');
});

test.each([{ events: -1 }, { exclude: ['('] }, { exclude: 'Cart' }, { values: 'no' }, { value: true }])(
  'refuses the options %j',
  (options) => {
    expect(() => probe(options)).toThrow(withCode('invalid-argument'));
  },
);

test('calls and events have separate exclusions, and accessors can be recorded', async () => {
  const source = `${TILL} @Singleton export class Dial { #at = 0; get at() { return this.#at; } set at(to) { this.#at = to; } }`;
  const { container, Till, Dial, activity } = await watch(source, {
    excludeCalls: ['Ledger|Sold'],
    excludeEvents: ['Till'],
    accessors: true,
  });
  await container.get(Till).quick('1');
  container.get(Dial).at += 2;
  expect(trees(await activity())).toEqual(['Dial.at (set)', 'Dial.at (get)', 'Till.quick(Sold)']);
});

test("the boot's events and child containers are shown", async () => {
  const { container, Job, activity } = await watch(`@Singleton export class Clock {}
    export class Job { constructor(clock: Clock) {} run() {} }
    @Extension export class Spy { @Observes see(_: ProcessBean<Clock>) {} }`);
  const child = await container.createChild({ classes: [Job] });
  child.get(Job).run();
  await child.close();
  const { bootEvents, children, calls } = await activity();
  expect(bootEvents.first).toMatchObject([
    { event: 'ProcessBean', subject: 'Clock', call: { label: 'Spy.see' } },
  ]);
  expect(children).toMatchObject([{ closed: true, beans: [{ label: 'Job', uses: ['Clock'] }] }]);
  expect([calls[0].label, calls[0].bean]).toEqual(['Job.run', undefined]);
});

test('a response links to its call tree', async () => {
  const { container, Till, activity } = await watch(TILL);
  const server = createServer(
    withContexts(container, (request, response) => {
      request.resume().on('end', async () => response.end(`${await container.get(Till).slow()}`));
    }),
  );
  onTestFinished(() => server.close().closeAllConnections());
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { headers } = await fetch(`http://127.0.0.1:${server.address().port}/pay?card=1`, {
    method: 'POST',
    body: 'x',
  });
  const [, id] = /^http:\/\/127.0.0.1:\d+\/#\/invocations\?call=(\d+)$/.exec(headers.get('sinter-probe'));
  expect(outline((await activity()).calls.find((call) => call.id === Number(id)))).toBe(
    'POST /pay(Till.slow(Ledger.add))',
  );
});

test('variables switch it on, it exports itself, and it warns in production', async () => {
  const app = project('@Singleton @Eager class Clock {} await createContainer({ root: import.meta.url });');
  const env = { SINTER_PROBE: 'true', SINTER_PROBE_EXPORT: 'out/probe.html', NODE_ENV: 'production' };
  const { code, stderr } = await app.run('app.ts', { env });
  expect(code).toBe(0);
  expect(stderr).toMatch(/Sinter Probe is at http:\/\/127.0.0.1:\d+\//);
  expect(stderr).toContain('[probe-in-production]');
  expect(readFileSync(join(app.root, 'out/probe.html'), 'utf8')).toContain('"label":"Clock"');
});
