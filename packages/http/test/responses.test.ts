// What a client gets must not depend on where its session is kept.
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect, createServer as createHttp2Server } from 'node:http2';
import { Readable } from 'node:stream';
import fastifyWebsocket from '@fastify/websocket';
import { serve as serveHono, upgradeWebSocket } from '@hono/node-server';
import compression from 'compression';
import express from 'express';
import expressWs from 'express-ws';
import Fastify from 'fastify';
import helmet from 'helmet';
import { Hono } from 'hono';
import morgan from 'morgan';
import { contexts } from 'sinter-di/express';
import { contexts as fastifyContexts } from 'sinter-di/fastify';
import { contexts as honoContexts } from 'sinter-di/hono';
import { withContexts } from 'sinter-di/http';
import { describe, expect, onTestFinished, test } from 'vitest';
import { WebSocket, WebSocketServer } from 'ws';
import { withCode } from '../../../tools/fixture/index.js';
import { browser, FRAMEWORKS, latch, listen, serve, STORES } from './app.js';

const FILE = randomBytes(300_000).toString('hex');

async function urlOf(server) {
  if (!server.listening) await once(server, 'listening');
  onTestFinished(() => void server.close());
  return `127.0.0.1:${server.address().port}`;
}

describe.each(Object.keys(STORES))('with sessions in %s', (store) => {
  async function start(actions = {}, options = {}) {
    const app = await serve(actions, { sessionStore: await STORES[store](), ...options });
    await app.user.get('/add');
    return { ...app, cart: app.container.get(app.Cart), cookie: app.user.cookie };
  }

  describe.each(['before', 'after'])('and middleware %s the adapter', (place) => {
    test.each([
      ['a file', (res) => Readable.from(FILE.match(/.{1000}/g)).pipe(res.type('text')), 200, FILE],
      [
        'a body of a declared length',
        (res) => Readable.from([FILE, 'x']).pipe(res.type('png').set('content-length', FILE.length + 1)),
        200,
        `${FILE}x`,
      ],
      [
        'the first of two answers',
        (res) => (res.status(403).send('no'), res.status(200).send('yes')),
        403,
        'no',
      ],
      [
        'an answer that an error follows',
        (res) => (res.type('png').end('done'), Promise.reject(new Error('late'))),
        200,
        'done',
      ],
      ['no body', (res) => res.sendStatus(204), 204, ''],
    ])('%s arrives', async (_, answer, status, body) => {
      const { container, cart, cookie, errors } = await start();
      const logged = [];
      const stack = [
        morgan(':status', { stream: { write: (line) => logged.push(line) } }),
        helmet(),
        compression(),
      ];
      const app = express().set('env', 'test');
      app.use(place === 'before' ? [...stack, contexts(container)] : [contexts(container), ...stack]);
      app.get('/', (_req, res) => (cart.count++, answer(res)));
      app.get('/count', (_req, res) => res.send(`${cart.count}`));
      const user = browser(await listen(app), cookie);
      const response = await user.send('/');
      expect([response.status, await response.text(), response.headers.has('x-frame-options')]).toEqual([
        status,
        body,
        true,
      ]);
      await expect.poll(() => logged).toHaveLength(1);
      expect([await user.get('/count'), errors]).toEqual(['2', []]);
    });
  });

  test('HTTP/2 is answered too', async () => {
    const { container, cart, cookie } = await start();
    const server = createHttp2Server(
      withContexts(container, (_, res) => (res.write(`${++cart.count}`), res.end('!'))),
    );
    const client = connect(`http://${await urlOf(server.listen(0, '127.0.0.1'))}`);
    onTestFinished(() => client.destroy());
    for (const expected of ['2!', '3!'])
      expect((await client.request({ cookie }).toArray()).join('')).toBe(expected);
  });

  test.each(Object.keys(FRAMEWORKS))(
    'under %s, close() lets a request finish, and refuses the next',
    async (framework) => {
      const [entered, resume] = [latch(), latch()];
      const slow = async ({ cart }) => (entered.open(), await resume, ++cart.count);
      const { user, container, url } = await start({ slow }, { framework });
      const answer = user.get('/slow');
      await entered;
      const closing = container.close();
      expect(await browser(url).get('/ping')).toBe('failed: container-closed');
      resume.open();
      expect([await answer, await closing]).toEqual(['2', undefined]);
    },
  );

  test.each(Object.keys(FRAMEWORKS))(
    'under %s, a request that is cut off gets a 503, and saves nothing',
    async (framework) => {
      const [entered, resume] = [latch(), latch()];
      const slow = async ({ cart }) => ((cart.count = 99), entered.open(), await resume, 'done');
      const sessionStore = await STORES[store]();
      const { user, container, errors } = await start(
        { slow },
        { framework, sessionStore, shutdown: { timeout: 50 } },
      );
      const answer = user.send('/slow');
      await entered;
      await container.close();
      resume.open();
      expect([(await answer).status, errors[0]]).toEqual([503, withCode('shutdown-timeout', /HTTP request/)]);
      expect(await browser((await serve({}, { sessionStore })).url, user.cookie).get('/add')).toBe(
        store === 'Redis' ? '2' : '1',
      );
    },
  );

  const SOCKETS = {
    http(container) {
      const sockets = new WebSocketServer({ noServer: true });
      const server = createServer(withContexts(container, () => {}));
      server.on('upgrade', (req, socket, head) =>
        sockets.handleUpgrade(req, socket, head, (each) => each.send('2')),
      );
      return server.listen(0, '127.0.0.1');
    },
    express: (container, greet) =>
      expressWs(express())
        .app.use(contexts(container))
        .ws('/', (socket) => socket.send(greet()))
        .listen(0, '127.0.0.1'),
    async fastify(container, greet) {
      const app = await Fastify().register(fastifyContexts, { container }).register(fastifyWebsocket);
      await app
        .get('/', { websocket: true }, async (socket) => socket.send(greet()))
        .listen({ port: 0, host: '127.0.0.1' });
      return app.server;
    },
    hono(container, greet) {
      const upgrade = upgradeWebSocket((_, text = greet()) => ({
        onOpen: (__, socket) => socket.send(text),
      }));
      const { fetch } = new Hono().use(honoContexts(container)).get('/', upgrade);
      return serveHono({
        fetch,
        port: 0,
        hostname: '127.0.0.1',
        websocket: { server: new WebSocketServer({ noServer: true }) },
      });
    },
  };

  test.each(Object.keys(SOCKETS))(
    'under %s, a WebSocket opens, and holds neither the session nor close()',
    async (framework) => {
      const { container, cart, cookie, user, errors } = await start();
      const server = await SOCKETS[framework](container, () => `${cart.count + 1}`);
      const socket = new WebSocket(`ws://${await urlOf(server)}/`, { headers: { cookie } });
      onTestFinished(() => socket.terminate());
      expect(String((await once(socket, 'message'))[0])).toBe('2');
      expect(await user.get('/add')).toBe('2');
      await container.close();
      expect([socket.readyState, errors]).toEqual([WebSocket.OPEN, []]);
    },
  );

  test('of two cookies, the live one counts', async () => {
    const { url, cookie } = await start();
    expect(await browser(url, `sinter.sid=${'a'.repeat(32)}; ${cookie}`).get('/add')).toBe('2');
  });
});

test('a __Host- cookie that browsers would drop is refused', async () => {
  const { container } = await serve({});
  for (const more of [{ domain: 'shop.test' }, { path: '/shop' }])
    expect(() => contexts(container, { cookie: { name: '__Host-sid', ...more } })).toThrow(
      withCode('invalid-argument', /__Host-/),
    );
});

test("a wildcard's parameter is text, and a mapping sees the path before Fastify rewrites it", async () => {
  const { container, Web } = await serve({});
  const { request } = container.get(Web);
  const url = await listen(
    express()
      .use(contexts(container))
      .get('/*path', (_, res) => res.json(request.params)),
  );
  expect(await browser(url).get('/a/b.txt')).toBe('{"path":"a/b.txt"}');
  const app = await Fastify({ rewriteUrl: (raw) => raw.url.replace('/shop', '') }).register(fastifyContexts, {
    container,
    mapping: '/shop/**',
  });
  expect((await app.get('/cart', () => request.path).inject('/shop/cart')).body).toBe('/shop/cart');
});
