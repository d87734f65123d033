import { readFileSync } from 'node:fs';
import { withContexts } from 'sinter-di/http';
import { redisSessions } from 'sinter-di/redis';
import { describe, expect, test } from 'vitest';
import { browser, listen } from '../../http/test/app.js';
import { matching, problems, project, withCode } from '../../../tools/fixture/index.js';
import { missing, startRedis } from './redis-server.js';

const FILES = {
  'money.ts': `
    export class Money { constructor(readonly cents: number) {} get euros() { return this.cents / 100; } }
    export class Secret { #code = 1; }`,
  'app.ts': `
    @Singleton export class Clock {}
    @ApplicationScoped export class Rates { rate() { return 2; } }
    @Dependent export class Pen { @PreDestroy gone() { log.push('pen'); } }
    @SessionScoped export class Box {
      value: unknown;
      added = 'default';
      coupon?: string = 'welcome';
      @Inject pen!: Pen;
      readonly renamed: Rates;
      constructor(rates: Rates, readonly clock: Clock, readonly events: Event<string>) { this.renamed = rates; }
      @PostConstruct made() { log.push('made'); }
      self() { return this; }
    }
    @ConversationScoped({ id: 'draft' }) export class Draft { value: unknown; }
    @SessionScoped export class Other {
      value: unknown;
      rates: number[];
      constructor(rates: Rates) { this.rates = [rates.rate()]; }
    }
    @ApplicationScoped export class Makers {
      @Produces @SessionScoped tally(): Map<string, number> { return new Map([['fresh', 1]]); }
    }`,
};

/** `request(work)` runs `work` in a request of one session. */
async function start() {
  const { client } = await startRedis();
  const fixture = project(FILES);
  const errors = [];
  const container = await fixture.boot({
    sessionStore: redisSessions(client),
    onError: (error) => errors.push(error),
    bootstrap: { unusedBeans: { excludeType: 'ALL' } },
  });
  let current;
  const user = browser(await listen(withContexts(container, (_, res) => (current(), res.end('ok')))));
  const request = async (work, path = '/') => {
    let result;
    current = () => (result = work());
    return (await user.get(path)) === 'ok' ? result : errors.pop();
  };
  const plant = (text) => {
    user.cookie = `sinter.sid=${'a'.repeat(32)}`;
    return client.set(`sinter:session:${'a'.repeat(32)}`, text);
  };
  const app = { ...fixture.load(), ...fixture.load('money.ts') };
  const [box, other] = [container.get(app.Box), container.get(app.Other)];
  return { ...app, container, client, box, other, request, plant, log: fixture.log };
}

describe.skipIf(missing)('stored state', () => {
  test('values come back whole, and injected fields are injected again', async () => {
    const { box, request, Money, log } = await start();
    const make = () => ({
      plain: [undefined, null, NaN, -0, Infinity, 10n ** 30n, 'é\ud800', true, [['undefined']]],
      built: [new Date(5), new Map([[{ a: 1 }, new Set([[1]])]]), /a\/b/giu, new URL('http://a.test/b')],
      bytes: [Buffer.from('hi'), new Float64Array([1.5]), new Uint8Array([1]).buffer],
      sparse: Object.assign([], { 3: 'x', extra: 1 }),
      odd: JSON.parse('{"__proto__":{"polluted":1},"toString":1}'),
      dictionary: Object.assign(Object.create(null), { a: 1 }),
      money: new Money(250),
    });
    expect(await request(() => void (box.value = make()))).toBeUndefined();
    const [value, rate] = await request(() => [box.value, box.renamed.rate()]);
    expect(value).toStrictEqual(make());
    expect([rate, value.money.euros, value.odd.polluted]).toEqual([2, 2.5, undefined]);
    await expect.poll(() => log).toEqual(['made', 'pen', 'pen']);
  });

  test('cycles, long chains and what beans share keep their shape', async () => {
    const { box, other, request } = await start();
    await request(() => {
      let chain;
      for (let n = 0; n < 20_000; n++) chain = { chain };
      const shared = { count: 0 };
      other.value = shared.self = shared;
      box.value = { shared, chain, owner: box.self() };
    });
    await request(() => other.value.count++);
    const seen = await request(() => {
      const { shared, owner } = box.value;
      return [shared.count, shared === other.value, shared.self === shared, owner === box.self()];
    });
    expect(seen).toEqual([1, true, true, true]);
  });

  test('a field that only shares its name with a parameter is state', async () => {
    const { other, request } = await start();
    await request(() => other.rates.push(3));
    expect(await request(() => other.rates)).toEqual([2, 3]);
  });

  test("a producer's product is stored", async () => {
    const { container, request } = await start();
    const tally = container.get('Map<string, number>');
    await request(() => (tally.clear(), tally.set('a', 2)));
    expect(await request(() => [...tally.entries()])).toEqual([['a', 2]]);
  });

  test('what cannot be stored is an error that names the field', async () => {
    const { box, other, request, Secret } = await start();
    const cases = [
      [() => (box.value = { list: [() => {}] }), /^Box\.value\.list\[0\] .* a function/],
      [() => (box.value = new WeakMap()), /^Box\.value .* WeakMap/],
      [() => (box.value = new Secret()), /^Box\.value .* Secret\.#code/],
      [() => (box.value = { [Symbol('s')]: 1 }), /^Box\.value\.Symbol\(s\)/],
      [() => (box.value = [other]), /^Box\.value\[0\] .* the bean Other/],
      [() => (box.value = [box.clock]), /^Box\.value\[0\] .* the bean Clock/],
      [() => (other.value = box.value = { owner: box.self() }), /^Other\.value .* shared with another bean/],
      [() => (box.pen = null), /^Box\.pen .* injected/],
    ];
    for (const [work, message] of cases)
      expect(await request(work)).toEqual(withCode('unstorable-state', message));
  });

  test('a session of format 1 opens, and keeps the state of beans that this build does not know', async () => {
    const { container, client, box, request, plant, Money, Draft } = await start();
    await plant(readFileSync(new URL('session-v1.json', import.meta.url), 'utf8'));
    const day = new Date(86_400_000);
    expect(await request(() => [box.value, box.added, container.get(Draft).value], '/?cid=c')).toStrictEqual([
      [day, new Map([['key', day]]), new Money(250), Buffer.from('hi'), undefined, NaN, 5n],
      'default',
      'drafted',
    ]);
    expect(await request(() => box.coupon ?? 'deleted')).toBe('deleted');
    expect(await client.get(`sinter:session:${'a'.repeat(32)}`)).toMatch(/other#Unknown.*"added".*"kept"/);
  });

  test('a newer or damaged session is refused at first use, and left as it is', async () => {
    const { client, box, request, plant } = await start();
    for (const [text, message] of [
      ['{"version":2}', /format 2/],
      ['{"version":1}', /damaged/],
      ['?', /damaged/],
    ]) {
      await plant(text);
      expect(await request(() => 'no session')).toBe('no session');
      expect(await request(() => box.value)).toEqual(withCode('unreadable-session', message));
      expect(await client.get(`sinter:session:${'a'.repeat(32)}`)).toBe(text);
    }
  });
});

test('what the source shows to be unstorable is a boot problem, but only for a store that needs it', async () => {
  const files = {
    'app.ts': `
      @ApplicationScoped export class Rates {}
      export class Base { #secret = 1; }
      @SessionScoped export class Cart extends Base {
        @Inject #rates!: Rates;
        static #shared = 1;
        accessor size = 1;
        total = () => 1;
        callback?: () => void;
        #method() {}
      }
      @ConversationScoped({ id: 'app#Cart' }) export class Wizard extends Map {}`,
  };
  const sessionStore = redisSessions({ isReady: false, sendCommand() {} });
  expect(await problems(files, { sessionStore }, { standard: true })).toEqual(
    expect.arrayContaining(
      matching(
        /Base\.#secret/,
        /Cart\.size/,
        /Cart\.total/,
        /Cart\.callback/,
        /duplicate-state-id.*"app#Cart"/,
        /extends Map/,
      ),
    ),
  );
  expect(await problems(files, { sessionStore }, { standard: true })).toHaveLength(6);
  await project(files, { standard: true }).boot();
});
