import { setTimeout as sleep } from 'node:timers/promises';
import { withContexts } from 'sinter-di/http';
import { redisSessions } from 'sinter-di/redis';
import { describe, expect, test } from 'vitest';
import { browser, FRAMEWORKS, latch, listen, serve, STEPS } from '../../http/test/app.js';
import { withCode } from '../../../tools/fixture/index.js';
import { missing, startRedis } from './redis-server.js';

async function stored(actions, { store, ...options } = {}) {
  const redis = await startRedis();
  const sessionStore = redisSessions(redis.client, store);
  const app = await serve({ ...STEPS, ...actions }, { sessionStore, ...options });
  const keyOf = (kind) => `sinter:${kind}:${app.user.cookie.split('=')[1]}`;
  return { ...app, ...redis, url: app.url, sessionStore, keyOf };
}

describe.skipIf(missing)('sessions in Redis', () => {
  describe.each(Object.keys(FRAMEWORKS))('%s', (framework) => {
    test('a response waits for its save, streamed or not', async () => {
      const actions = {
        both: ({ cart, setCookie }) => (setCookie('theme=dark'), ++cart.count),
        async *stream({ cart }) {
          for (let n = 0; n < 4; n++) yield Buffer.from(String(await sleep(2, ++cart.count)));
        },
      };
      const { user, client, keyOf, errors } = await stored(actions, { framework });
      expect((await user.send('/both')).headers.getSetCookie()).toHaveLength(2);
      expect(await client.get(keyOf('session'))).toContain('["count",1]');
      expect(await user.get('/stream')).toBe('2345');
      expect(await client.get(keyOf('session'))).toContain('["count",5]');
      expect(errors).toEqual([]);
    });

    test('a request that has lost its lock saves nothing, and does not pass for a success', async () => {
      const lose = async ({ cart }) => (await app.client.del(app.keyOf('lock')), (cart.count = 99));
      const app = await stored({ lose }, { framework });
      await app.user.get('/add');
      const response = await app.user.send('/lose');
      expect([response.status, await response.text()]).toEqual([
        503,
        'Service Unavailable (session-lock-lost)\n',
      ]);
      expect(await app.user.get('/add')).toBe('2');
      expect(app.errors).toEqual([withCode('session-lock-lost')]);
    });
  });

  test('the last byte of a response with a length waits too', async () => {
    const { container, Cart, errors } = await stored({});
    const cart = container.get(Cart);
    const handler = async (_, res) => {
      cart.count = 1;
      await new Promise((resolve) => res.writeHead(200, { 'Content-Length': 2 }).write('a', resolve));
      cart.count = Symbol('unstorable');
      await new Promise((resolve) => res.write('b', resolve));
      res.end();
    };
    await expect(browser(await listen(withContexts(container, handler))).get('/')).rejects.toThrow(
      'terminated',
    );
    expect(errors).toEqual([withCode('unstorable-state', /^Cart\.count/)]);
  });

  test('conversations are stored, and end by end(), by timeout and with their session', async () => {
    const hurry = ({ conversation }) => void (conversation.timeout = 1);
    const { user, log, client, errors } = await stored({ hurry });
    for (const id of 'abc') await user.get(`/begin?id=${id}`);
    for (const id of 'abca') await user.get(`/step?cid=${id}&name=${id}`);
    await user.get('/add');
    await user.get('/end?cid=a');
    await user.get('/hurry?cid=b');
    await sleep(20);
    expect(await user.get('/step?cid=b')).toBe('failed: unknown-conversation');
    const before = browser('', user.cookie).cookie;
    await user.get('/login');
    expect(await client.exists(`sinter:session:${before.split('=')[1]}`)).toBe(0);
    await user.get('/logout');
    await expect.poll(() => log).toEqual(['wizard aa', 'wizard b', 'wizard c', 'cart 1']);
    expect([await client.keys('sinter:session:*'), errors]).toEqual([[], []]);
  });

  test('expiry destroys a session once among several containers, and closing destroys none', async () => {
    const first = await stored({}, { store: { idleTimeout: 300 } });
    const others = [
      await serve({}, { sessionStore: first.sessionStore }),
      await serve({}, { sessionStore: first.sessionStore }),
    ];
    await first.user.get('/add');
    await first.container.close();
    expect(first.log).toEqual([]);
    const logged = () => others.flatMap(({ log }) => log);
    await expect.poll(logged, { timeout: 10_000 }).toEqual(['cart 1']);
    expect(await first.client.keys('*')).toEqual([]);
  });

  test('a session expires even if Redis has evicted the index', async () => {
    const { user, client, log } = await stored({}, { store: { idleTimeout: 300 } });
    await user.get('/add');
    await expect.poll(() => client.keys('sinter:lock:*')).toEqual([]);
    await client.del('sinter:expiry');
    await sleep(400);
    expect(await user.get('/add')).toBe('1');
    await expect.poll(() => log).toContain('cart 1');
  });

  test('background work keeps the lock beyond its lease without delaying the response, and is saved', async () => {
    const resume = latch();
    const later = ({ container, cart }) =>
      container.runInBackground(() => resume.then(() => (cart.count += 10)));
    const { user } = await stored({ later }, { store: { lease: 400, lockTimeout: 600 } });
    await user.get('/add');
    await user.get('/later');
    expect(await user.get('/add')).toBe('failed: session-busy');
    resume.open();
    expect(await user.get('/add')).toBe('12');
  });

  test('a Redis that hangs fails only the requests that use their session', async () => {
    const { user, signal } = await stored({}, { store: { commandTimeout: 200, lease: 300 } });
    await user.get('/add');
    signal('SIGSTOP');
    expect(await Promise.all([user.get('/add'), user.get('/ping')])).toEqual([
      'failed: session-store-failed',
      'pong',
    ]);
    signal('SIGCONT');
    expect(await user.get('/add')).toBe('2');
  });

  test('destroying a bean that the request has not used destroys the stored one', async () => {
    const source = `@ApplicationScoped export class Carts { @Inject all!: Instance<Cart>; }`;
    const drop = ({ container, Carts, cart }) => container.get(Carts).all.destroy(cart);
    const { user, log } = await stored({ drop }, { source });
    await user.get('/add');
    await user.get('/drop');
    expect([await user.get('/add'), log]).toEqual(['1', ['cart 1']]);
  });
});

test('redisSessions refuses what it cannot use', () => {
  const client = { isReady: true, sendCommand() {} };
  expect(() => redisSessions(Promise.resolve(client))).toThrow(/createClient\(\)/);
  expect(() => redisSessions(client, { lease: '2s' })).toThrow(/"lease".*'2s'/);
  expect(() => redisSessions(client, { ttl: 5 })).toThrow(/"ttl".*idleTimeout/);
});
