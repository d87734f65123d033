import { setTimeout as sleep } from 'node:timers/promises';
import { unwrap } from 'sinter-di';
import { withContexts } from 'sinter-di/http';
import { redisSessions } from 'sinter-di/redis';
import { describe, expect, test } from 'vitest';
import { browser, listen, serve, STEPS } from '../../http/test/app.js';
import { boot, withCode } from '../../../tools/fixture/index.js';
import { missing, startRedis } from './redis-server.js';

/** `request(work)` runs `work` in a request of one session, and gives its result or the error. */
async function start(source) {
  const { client } = await startRedis();
  let current;
  const app = await serve(
    { ...STEPS, run: (beans) => current(beans) },
    {
      source,
      sessionStore: redisSessions(client, { lockTimeout: 500 }),
      bootstrap: { unusedBeans: { excludeType: 'ALL' } },
    },
  );
  const request = async (work, query = '') => {
    let result;
    current = async (beans) => void (result = await work(beans));
    return (await app.user.get(`/run${query}`)) === '' ? result : app.errors.pop();
  };
  return { ...app, client, request, get: (type) => app.container.get(app[type] ?? type) };
}

describe.skipIf(missing)('restoring a bean', () => {
  test('only what the container supplied counts as injected, under any name', async () => {
    const { get, request } = await start(`
      @Dependent export class Item { n = 0; }
      @Dependent export class Defaults {
        @Produces tags(): string[] { return ['a']; }
        @Produces start(): number { return 0; }
      }
      @SessionScoped export class Box {
        tags: string[]; first: Item; p: Provider<Item>; later: string[] = []; count = 0;
        constructor(tags: string[], proto: Item, provider: Provider<Item>, start: number) {
          this.tags = [...tags]; this.first = new Item(); this.p = provider;
        }
        @Inject init(later: string[]) { this.later = [...later]; }
      }`);
    const box = get('Box');
    await request(() => [box.tags.push('b'), box.later.push('c'), box.first.n++, box.count++]);
    expect(await request(() => [box.tags, box.later, box.first.n, box.count, box.p.get().n])).toEqual([
      ['a', 'b'],
      ['a', 'c'],
      1,
      1,
      0,
    ]);
    expect(await request(() => delete unwrap(box).p)).toEqual(
      withCode('unstorable-state', /^Box\.p .* deleted/),
    );
  });

  test("what an extension's wrapper injects is injected again", async () => {
    const { get, request } = await start(`
      @SessionScoped export class Box {
        before: unknown; after: unknown; list: number[] = [];
        @Inject init(cart: Cart) { this.list = [1]; }
      }
      @Extension export class Fill {
        @Observes fill(event: ProcessInjectionTarget<Box>) {
          event.wrap({ inject(box, next) { box.before = () => 1; next(); box.after = () => 2; } });
        }
      }`);
    const box = get('Box');
    await request(() => box.list.push(2));
    expect(await request(() => [box.before(), box.after(), box.list])).toEqual([1, 2, [1, 2]]);
  });

  test('a deleted field stays deleted until it is set, and an added one gets its initial value', async () => {
    const { get, request } = await start(`
      export interface Prefs { theme?: string; added?: number }
      @SessionScoped export class Box { coupon?: string = 'welcome'; }
      @ApplicationScoped export class Makers {
        extra = {};
        @Produces @SessionScoped prefs(): Prefs { return { theme: 'dark', ...this.extra }; }
      }
      @Singleton export class Page { @Inject prefs!: Prefs; }`);
    const [box, { prefs }] = [get('Box'), get('Page')];
    const read = () => [{ ...unwrap(box) }, { ...prefs }];
    await request(() => [delete unwrap(box).coupon, delete prefs.theme]);
    await request(({ cart }) => cart.count++);
    get('Makers').extra = { added: 1 };
    for (let n = 0; n < 2; n++) expect(await request(read)).toStrictEqual([{}, { added: 1 }]);
    await request(() => (box.coupon = 'again'));
    expect(await request(() => box.coupon)).toBe('again');
  });

  test('an async @PostConstruct is waited for only the first time', async () => {
    const { container, Box, Slow, request } = await start(`
      @SessionScoped export class Box { n = 0; @PostConstruct async load() { this.n = await 7; } }
      @SessionScoped export class Slow { n = 0; @Inject async init(cart: Cart) {} }`);
    const [box, slow] = await request(() => Promise.all([container.getAsync(Box), container.getAsync(Slow)]));
    expect(await request(() => box.n)).toBe(7);
    expect(await request(() => container.get(Box).n)).toBe(7);
    expect(
      await request(() =>
        Promise.resolve()
          .then(() => slow.n)
          .catch(({ code }) => code),
      ),
    ).toBe('bean-not-ready');
  });

  test('what a timed-out conversation or a dependent changes as it is destroyed is saved', async () => {
    const { get, request } = await start(`
      @Dependent export class Pen { @Inject cart!: Cart; @PreDestroy gone() { this.cart.count += 10; } }
      @SessionScoped export class Desk { @Inject pen!: Pen; }
      @ConversationScoped export class Hold { @Inject cart!: Cart; @PreDestroy gone() { this.cart.count++; } }`);
    await request(({ conversation }) => {
      conversation.begin();
      conversation.timeout = 1;
      unwrap(get('Hold'));
    });
    await sleep(20);
    await request(() => void unwrap(get('Desk')));
    expect(await request(({ cart }) => cart.count)).toBe(11);
  });
});

describe.skipIf(missing)('child containers', () => {
  test("a parent's and a child's adapters share one request's session", async () => {
    const { container, get } = await start('');
    const child = await container.createChild({});
    for (const [outer, inner] of [
      [container, child],
      [child, container],
    ]) {
      const handler = withContexts(inner, (_, res) => {
        const count = ++get('Cart').count;
        res.end(String(count));
      });
      const user = browser(await listen(withContexts(outer, handler)));
      expect([await user.get('/'), await user.get('/')]).toEqual(['1', '2']);
    }
  });

  test('a child or grandchild cannot have stored beans', async () => {
    const { container, makeTab } = await start(`
      export function makeTab() { @SessionScoped class Tab {} return Tab; }`);
    for (const parent of [container, await container.createChild({})])
      await expect(parent.createChild({ classes: [makeTab()] })).rejects.toThrow(
        /Tab is @SessionScoped in a child/,
      );
  });
});

describe.each(['memory', 'redis'])('with sessions in %s', (kind) => {
  test.skipIf(missing).each([
    ['end', (response, next) => response.end(next())],
    [
      'writeHead',
      (response, next, count = '') => response.writeHead(200, { 'x-count': (count = next()) }).end(count),
    ],
  ])('a session may begin in an argument of %s', async (_, answer) => {
    const sessionStore = kind === 'redis' ? redisSessions((await startRedis()).client) : undefined;
    const { container } = await boot('@SessionScoped export class Visits { count = 0 }', { sessionStore });
    const next = () => String(++container.get('Visits').count);
    const user = browser(await listen(withContexts(container, (_, response) => answer(response, next))));
    expect([await user.get('/'), await user.get('/')]).toEqual(['1', '2']);
  });
});
