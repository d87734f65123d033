// One program that every adapter serves, and the four ways to serve it.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import multipart from '@fastify/multipart';
import { getRequestListener } from '@hono/node-server';
import express from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import multer from 'multer';
import { contexts as expressContexts } from 'sinter-di/express';
import { contexts as fastifyContexts } from 'sinter-di/fastify';
import { contexts as honoContexts } from 'sinter-di/hono';
import { withContexts } from 'sinter-di/http';
import { redisSessions } from 'sinter-di/redis';
import { onTestFinished } from 'vitest';
import { boot } from '../../../tools/fixture/index.js';
import { missing, startRedis } from '../../redis/test/redis-server.js';

export const STORES = {
  memory: () => undefined,
  ...(missing ? {} : { Redis: async () => redisSessions((await startRedis()).client) }),
};

export const BEANS = `
  export const counts = { made: 0, destroyed: 0 };
  export const HttpParam = qualifier<{ value: string }>('HttpParam', { nonbinding: ['value'] });
  @ApplicationScoped export class Params {
    @Produces @HttpParam('') param(request: HttpRequest, point: InjectionPoint): string {
      const name = point.qualifier(HttpParam).value;
      return request.params[name] ?? request.query.get(name) ?? '';
    }
  }
  @RequestScoped export class Trace {
    @Inject @HttpParam('action') action!: string;
    note = '';
    @PostConstruct made() { counts.made++; }
    @PreDestroy gone() { counts.destroyed++; }
  }
  @SessionScoped export class Cart {
    count = 0;
    @PreDestroy gone() { log.push('cart ' + this.count); }
  }
  @ConversationScoped export class Wizard {
    steps: string[] = [];
    @Inject cart!: Cart;
    @PreDestroy gone() { log.push('wizard ' + this.steps.join('')); }
  }
  @ApplicationScoped export class Web {
    constructor(public request: HttpRequest, public session: HttpSession, public conversation: Conversation) {}
  }`;

const isStream = (result) => typeof result?.[Symbol.asyncIterator] === 'function';
const failed = (error) => `failed: ${error.code ?? error.message}`;
const text = (result) => String(result ?? '');

/** Each makes a listener that answers `/:action` with what `act(action, { body, setCookie })` returns. */
export const FRAMEWORKS = {
  http: (container, act, options) =>
    withContexts(
      container,
      async (req, res) => {
        const headers = {};
        const given = { setCookie: (line) => (headers['set-cookie'] = line) };
        const action = req.url.slice(1).split('?')[0];
        const result = await new Promise((resolve, reject) => {
          const chunks = [];
          const run = async () => act(action, { ...given, body: Buffer.concat(chunks).toString() });
          req.on('data', (chunk) => chunks.push(chunk)).on('error', reject);
          req.on('end', () => resolve(run()));
        });
        if (isStream(result)) await pipeline(result, res).catch(() => {});
        else res.writeHead(200, headers).end(text(result));
      },
      { ...options, onError: (error, _, res) => res.writeHead(500).end(failed(error)) },
    ),
  express: (container, act, options) =>
    express()
      .use(expressContexts(container, options), express.json(), multer().single('file'))
      .all('/:action', async (req, res) => {
        const body = req.file?.buffer.toString() ?? JSON.stringify(req.body);
        const result = await act(req.params.action, {
          body,
          setCookie: (line) => res.set('set-cookie', line),
        });
        if (isStream(result)) Readable.from(result).pipe(res);
        else res.send(text(result));
      })
      .use((error, _req, res, _next) => res.status(500).send(failed(error))),
  async fastify(container, act, options) {
    const app = Fastify();
    await app.register(fastifyContexts, { container, ...options });
    await app.register(multipart);
    app.setErrorHandler((error, _, reply) => reply.code(500).send(failed(error)));
    app.all('/:action', async (request, reply) => {
      const body = request.isMultipart()
        ? String(await (await request.file()).toBuffer())
        : JSON.stringify(request.body);
      const setCookie = (line) => void reply.header('set-cookie', line);
      const result = await act(request.params.action, { body, setCookie });
      return isStream(result) ? Readable.from(result) : text(result);
    });
    await app.ready();
    return (req, res) => app.routing(req, res);
  },
  hono(container, act, options) {
    const app = new Hono().use(honoContexts(container, options));
    app.onError((error, c) => c.text(failed(error), 500));
    app.all('/:action', async (c) => {
      const body = c.req.header('content-type')?.startsWith('multipart')
        ? await (await c.req.parseBody()).file.text()
        : await c.req.text();
      const setCookie = (line) => c.header('set-cookie', line);
      const result = await act(c.req.param('action'), { body, setCookie });
      return isStream(result) ? c.body(ReadableStream.from(result)) : c.text(text(result));
    });
    return getRequestListener(app.fetch, { overrideGlobalObjects: true });
  },
};

export async function listen(listener) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/** A client that keeps the session cookie. */
export function browser(url, cookie = '') {
  const self = {
    cookie,
    async send(path, init = {}) {
      const response = await fetch(url + path, {
        ...init,
        headers: { cookie: self.cookie, ...init.headers },
      });
      const line = response.headers.getSetCookie().find((each) => each.startsWith('sinter.sid='));
      if (line) self.cookie = line.split(';')[0];
      return response;
    },
    get: async (path, init) => (await self.send(path, init)).text(),
  };
  return self;
}

/** Serves `actions`, each of which gets the beans and what the framework has read. */
export async function serve(actions, { framework = 'http', http = {}, source = '', ...options } = {}) {
  const errors = [];
  const app = await boot(BEANS + source, { onError: (error) => errors.push(error), ...options });
  const { container } = app;
  const beans = {
    ...app,
    trace: container.get(app.Trace),
    cart: container.get(app.Cart),
    wizard: container.get(app.Wizard),
    session: container.get(app.Web).session,
    request: container.get(app.Web).request,
    conversation: container.get(app.Web).conversation,
  };
  const all = { add: ({ cart }) => ++cart.count, ping: () => 'pong', ...actions };
  const act = (action, given) => all[action]({ ...beans, ...given });
  const url = await listen(await FRAMEWORKS[framework](container, act, http));
  return { ...app, errors, url, user: browser(url) };
}

/** A promise that the test settles. */
export function latch() {
  let open;
  return Object.assign(new Promise((resolve) => (open = resolve)), { open });
}

export const STEPS = {
  begin: ({ conversation, request }) => (
    conversation.begin(request.query.get('id') ?? undefined),
    conversation.id
  ),
  step: ({ wizard, request }) => (wizard.steps.push(request.query.get('name')), wizard.steps.join('')),
  end: ({ conversation }) => conversation.end(),
  login: ({ session }) => session.regenerate(),
  logout: ({ session }) => session.invalidate(),
};
