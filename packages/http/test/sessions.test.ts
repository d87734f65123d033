import { once } from 'node:events';
import { createServer, get } from 'node:https';
import { setTimeout as sleep } from 'node:timers/promises';
import { memorySessions, withContexts } from 'sinter-di/http';
import { expect, onTestFinished, test } from 'vitest';
import { withCode } from '../../../tools/fixture/index.js';
import { browser, latch, listen, serve, STEPS } from './app.js';

/** An action that stays in its request, having used `use`, until it is resumed. */
function pause(use) {
  const [entered, resume] = [latch(), latch()];
  const hold = async (beans) => (use(beans), entered.open(), await resume, use(beans));
  return { hold, entered, resume: resume.open };
}

test("a client's id is never adopted, and regenerating retires the old one", async () => {
  const { url } = await serve(STEPS);
  const chosen = `sinter.sid=${'a'.repeat(32)}`;
  const user = browser(url, chosen);
  await user.get('/add');
  const before = user.cookie;
  await user.get('/login');
  expect(new Set([chosen, before, user.cookie]).size).toBe(3);
  expect([await user.get('/add'), await browser(url, before).get('/add')]).toEqual(['2', '1']);
});

test('the cookie takes its options, and is Secure behind a trusted proxy only', async () => {
  const lineOf = async (http) => {
    const { user } = await serve({}, { http });
    return (await user.send('/add', { headers: { 'x-forwarded-proto': 'https' } })).headers.get('set-cookie');
  };
  expect(await lineOf({})).not.toContain('Secure');
  expect(
    await lineOf({
      trustProxy: true,
      cookie: { name: 's', path: '/a', domain: 'a.test', sameSite: 'Strict' },
    }),
  ).toMatch(/^s=.*; Path=\/a; Domain=a.test; HttpOnly; SameSite=Strict; Secure$/);
});

test('the cookie is Secure over TLS', async () => {
  const { container, Cart } = await serve({});
  // A shared key needs no certificate.
  const psk = Buffer.alloc(32, 1);
  const tls = { ciphers: 'PSK+HIGH', maxVersion: 'TLSv1.2' };
  const listener = withContexts(container, (_, res) => res.end(String(container.get(Cart).count)));
  const server = createServer({ ...tls, pskCallback: () => psk }, listener).listen(0, '127.0.0.1');
  onTestFinished(() => server.close().closeAllConnections());
  await once(server, 'listening');
  const client = { ...tls, pskCallback: () => ({ psk, identity: 'test' }), checkServerIdentity() {} };
  const [response] = await once(
    get({ ...client, host: '127.0.0.1', port: server.address().port }),
    'response',
  );
  expect(response.resume().headers['set-cookie']).toEqual([expect.stringMatching(/; Secure$/)]);
});

test('a session cannot begin once the headers are sent', async () => {
  const { container, Cart, errors } = await serve({});
  const url = await listen(withContexts(container, (_, res) => (res.write('a'), container.get(Cart).count)));
  await expect(browser(url).get('/')).rejects.toThrow(/terminated|fetch failed/);
  expect(errors).toEqual([withCode('headers-sent')]);
});

test('concurrent requests share a session, which is destroyed after the last of them', async () => {
  const { hold, entered, resume } = pause(({ cart }) => ++cart.count);
  const { user, log } = await serve({ ...STEPS, hold });
  await user.get('/add');
  const held = user.get('/hold');
  await entered;
  expect(await user.get('/add')).toBe('3');
  await user.get('/logout');
  expect([user.cookie, await user.get('/add'), log]).toEqual(['sinter.sid=', '1', []]);
  resume();
  expect(await held).toBe('4');
  await expect.poll(() => log).toEqual(['cart 4']);
});

test('a session expires when idle, but is neither expired nor evicted under a request', async () => {
  const { hold, entered, resume } = pause(({ cart }) => ++cart.count);
  const sessionStore = memorySessions({ idleTimeout: 20, maxSessions: 1 });
  const { user, url, log } = await serve({ hold }, { sessionStore });
  const held = user.get('/hold');
  await entered.then(() => sleep(60));
  expect(await browser(url).get('/add')).toBe('failed: too-many-sessions');
  resume();
  expect(await held).toBe('2');
  await expect.poll(() => log).toEqual(['cart 2']);
});

test('the session that has been idle longest makes room, and closing destroys the rest', async () => {
  const { user, url, log, container } = await serve({}, { sessionStore: memorySessions({ maxSessions: 2 }) });
  for (const client of [user, browser(url), user, browser(url)]) await client.get('/add');
  expect(log).toEqual(['cart 1']);
  await container.close();
  expect(log).toEqual(['cart 1', 'cart 2', 'cart 1']);
  expect(await user.get('/ping')).toBe('failed: container-closed');
});

test('a transient conversation dies with its request, and a long-running one belongs to one session', async () => {
  const { user, url, log } = await serve(STEPS);
  await user.get('/step?name=a');
  await expect.poll(() => log).toEqual(['wizard a']);
  expect(user.cookie).toBe('');
  await user.get('/begin?id=x');
  expect(await browser(url).get('/step?cid=x')).toBe('failed: unknown-conversation');
  for (const path of ['/begin?cid=x', '/begin?id=x', '/end'])
    expect(await user.get(path)).toBe('failed: illegal-state');
});

test('a busy conversation gives one error, and then a transient conversation', async () => {
  const { hold, entered, resume } = pause(({ wizard }) => wizard.steps.push('h'));
  const retry = ({ wizard, conversation }) => {
    expect(() => wizard.steps).toThrow(withCode('busy-conversation'));
    return `${conversation.transient} ${wizard.steps.length}`;
  };
  const { user } = await serve({ ...STEPS, hold, retry }, { conversation: { concurrentAccessTimeout: 300 } });
  await user.get('/begin?id=x');
  const held = user.get('/hold?cid=x');
  await entered;
  expect(await user.get('/retry?cid=x')).toBe('true 0');
  const waiting = user.get('/step?cid=x&name=w');
  await user.get('/ping');
  resume();
  expect([await held, await waiting]).toEqual(['2', 'hhw']);
});

test('an idle conversation times out, and all three context events fire for it and its session', async () => {
  const observers = ['Session', 'Conversation'].flatMap((scope) =>
    ['Initialized', 'BeforeDestroyed', 'Destroyed'].map(
      (phase) =>
        `@Observes @${phase}(${scope}Scoped) on${scope}${phase}(_: ContextEvent) { log.push('${scope} ${phase}'); }`,
    ),
  );
  const source = `@ApplicationScoped export class Watch { ${observers.join('\n')} }`;
  const start = ({ conversation, wizard, cart }) => (
    ++cart.count,
    conversation.begin(),
    wizard.steps.push('a')
  );
  const { user, log } = await serve({ ...STEPS, start }, { source, conversation: { timeout: 20 } });
  await user.get('/start');
  await expect.poll(() => log).toContain('Conversation Destroyed');
  await user.get('/logout');
  await expect
    .poll(() => log.join(', '))
    .toBe(
      'Session Initialized, Conversation Initialized, Conversation BeforeDestroyed, wizard a, Conversation Destroyed, ' +
        'Session BeforeDestroyed, cart 1, Session Destroyed',
    );
});

test('a callback handler that never answers a client who has gone loses its context in the end', async () => {
  const { container, Trace, counts } = await serve({});
  const abort = new AbortController();
  const handler = () => ((container.get(Trace).note = 'x'), abort.abort());
  const url = await listen(withContexts(container, handler, { disconnectTimeout: 10 }));
  await expect(fetch(url, { signal: abort.signal })).rejects.toThrow('abort');
  await expect.poll(() => counts).toEqual({ made: 1, destroyed: 1 });
});

test('bad options are refused by name', async () => {
  const { container } = await serve({});
  const adapter = (options) => () => withContexts(container, () => {}, options);
  expect(adapter({ maping: '/a' })).toThrow(/Did you mean "mapping"/);
  expect(adapter({ mapping: 'shop/**' })).toThrow(/starts with "\/"/);
  expect(adapter({ cookie: { path: '/; Secure' } })).toThrow(/"path" in the cookie options/);
  expect(adapter({ cookie: { sameSite: 'None', secure: false } })).toThrow(/unless it is Secure/);
  expect(() => memorySessions({ idleTimeout: 0 })).toThrow(/"idleTimeout"/);
});
