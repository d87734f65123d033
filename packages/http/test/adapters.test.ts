import { Agent, get } from 'node:http';
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import Fastify from 'fastify';
import { contexts } from 'sinter-di/fastify';
import { describe, expect, onTestFinished, test } from 'vitest';
import { browser, FRAMEWORKS, latch, serve, STEPS, STORES } from './app.js';

const SETUPS = Object.keys(FRAMEWORKS).flatMap((framework) =>
  Object.keys(STORES).map((store) => [framework, store]),
);

describe.each(SETUPS)('%s, with sessions in %s', (framework, store) => {
  const start = async (actions, options) =>
    serve(actions, { framework, sessionStore: await STORES[store](), ...options });
  const destroyed = (counts, total) => expect.poll(() => counts).toEqual({ made: total, destroyed: total });

  test('a producer reads the request, and the context ends on success and on error', async () => {
    const { user, counts } = await start({
      show: ({ trace, request }) => `${request.method} ${request.path} ${trace.action}`,
      fail: ({ trace }) => Promise.reject(new Error(trace.action)),
    });
    const query = framework === 'http' ? '?action=show' : '';
    expect(await user.get(`/show${query}`)).toBe('GET /show show');
    expect((await user.send('/fail')).status).toBe(500);
    await destroyed(counts, 2);
    expect(user.cookie).toBe('');
  });

  test('only mapped paths get contexts', async () => {
    const note = ({ trace }) => `[${trace.note}]`;
    const { user } = await start(
      { in: note, also: note, out: note },
      { http: { mapping: ['/in/**', /^\/al/g] } },
    );
    for (const path of ['/in?x=1', '/also', '/also']) expect(await user.get(path)).toBe('[]');
    expect(await user.get('/out')).toBe('failed: context-not-active');
  });

  test('the context survives body parsers and uploads', async () => {
    const { user, counts } = await start({ read: ({ trace, body }) => (trace.note = body).length });
    const big = 'x'.repeat(90_000);
    const json = { method: 'POST', headers: { 'content-type': 'application/json' }, body: `["${big}"]` };
    expect(await user.get('/read', json)).toBe('90004');
    const form = new FormData();
    form.set('file', new Blob([big, big, big]), 'big.txt');
    expect(Number(await user.get('/read', { method: 'POST', body: form }))).toBeGreaterThanOrEqual(270_000);
    await destroyed(counts, 2);
  });

  test('the context lasts through a streamed response', async () => {
    const { user, counts } = await start({
      async *stream({ trace }) {
        for (const letter of 'abcde') yield Buffer.from(await sleep(2, (trace.note += letter)));
      },
    });
    expect(await user.get('/stream')).toBe('aababcabcdabcde');
    await destroyed(counts, 1);
  });

  test('after a disconnect the context ends once, when the handler has', async () => {
    const [entered, closed, resume] = [latch(), latch(), latch()];
    const { user, counts, log } = await start({
      async slow({ trace, request, log }) {
        trace.note = 'kept';
        request.raw.socket.once('close', closed.open);
        entered.open();
        await resume;
        log.push(trace.note);
      },
    });
    const abort = new AbortController();
    const sent = user.send('/slow', { signal: abort.signal }).catch(() => {});
    await entered;
    abort.abort();
    await Promise.all([sent, closed, user.get('/ping')]);
    expect(counts.destroyed).toBe(0);
    resume.open();
    await destroyed(counts, 1);
    expect(log).toEqual(['kept']);
  });

  test('a disconnect ends an endless stream and the requests pipelined behind it', async () => {
    const never = latch();
    const { url, counts } = await start({
      stream: ({ trace }) =>
        (async function* (note) {
          while (!never.done) yield Buffer.from(await sleep(2, note));
        })((trace.note = 'x')),
      note: ({ trace }) => trace.note,
    });
    onTestFinished(() => void (never.done = true));
    const socket = connect(Number(new URL(url).port), '127.0.0.1').resume();
    socket.write(
      ['/stream', '/note', '/note'].map((path) => `GET ${path} HTTP/1.1\r\nHost: a\r\n\r\n`).join(''),
    );
    await expect.poll(() => counts.made).toBe(3);
    socket.destroy();
    await destroyed(counts, 3);
  });

  test('a session begins at first use, and its cookie leaves others alone', async () => {
    const { user, url } = await start({
      both: ({ cart, setCookie }) => (++cart.count, setCookie('theme=dark')),
    });
    expect((await user.send('/both')).headers.getSetCookie()).toEqual([
      'theme=dark',
      expect.stringMatching(/^sinter\.sid=[\w-]{32}; Path=\/; HttpOnly; SameSite=Lax$/),
    ]);
    expect(await user.get('/add')).toBe('2');
    expect(await browser(url).get('/add')).toBe('1');
  });

  test('two conversations of one session stay apart', async () => {
    const { user, log } = await start(STEPS);
    const [one, two] = [await user.get('/begin'), await user.get('/begin')];
    await user.get(`/step?cid=${one}&name=a`);
    await user.get(`/step?cid=${two}&name=x`);
    expect(await user.get(`/step?cid=${one}&name=b`)).toBe('ab');
    await user.get(`/end?cid=${one}`);
    await expect.poll(() => log).toEqual(['wizard ab']);
    expect(await user.get(`/step?cid=${one}`)).toBe('failed: unknown-conversation');
  });

  const total = framework === 'http' && store === 'memory' ? 10_000 : 1000;
  test(`${total} interleaved requests on keep-alive connections never see each other's state`, async () => {
    const { url, counts } = await start({
      async echo({ trace, request }) {
        const before = trace.note;
        trace.note = request.query.get('n');
        await (Number(trace.note) % 3 ? new Promise(setImmediate) : sleep(1));
        return before + trace.note;
      },
    });
    const agent = new Agent({ keepAlive: true });
    onTestFinished(() => agent.destroy());
    const wrong = [];
    let next = 0;
    const client = async () => {
      for (let n = next++; n < total; n = next++) {
        const response = await new Promise((resolve) => get(`${url}/echo?n=${n}`, { agent }, resolve));
        if ((await response.toArray()).join('') !== String(n)) wrong.push(n);
      }
    };
    await Promise.all(Array.from({ length: 50 }, client));
    expect(wrong).toEqual([]);
    await destroyed(counts, total);
  });
});

test("Fastify's inject() gets contexts and sessions too", async () => {
  const { container, Trace, Cart, counts } = await serve({});
  const app = Fastify();
  await app.register(contexts, { container });
  app.get('/', () => container.get(Trace).note + ++container.get(Cart).count);
  const { name, value } = (await app.inject('/')).cookies[0];
  expect((await app.inject({ url: '/', cookies: { [name]: value } })).body).toBe('2');
  await expect.poll(() => counts).toEqual({ made: 2, destroyed: 2 });
});
