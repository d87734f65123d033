import type { FastifyPluginAsync, FastifyRequest } from 'fastify';
import { requireVersion } from '#api';
import type { Container } from '#runtime';
import { Adapter, exchangeOf } from './adapter.js';
import type { HttpOptions } from './options.js';

export interface FastifyContextsOptions extends HttpOptions {
  container: Container;
}

/**
 * A Fastify plugin that gives each request its contexts. Await its registration before adding routes.
 *
 * @example
 * ```ts
 * await app.register(contexts, { container });
 * ```
 */
export const contexts: FastifyPluginAsync<FastifyContextsOptions> = async (
  app,
  { container, ...options },
) => {
  requireVersion('sinter-di/fastify', 'Fastify', app.version, '4.0.0');
  const adapter = new Adapter(
    container,
    options,
    (request) => (request as FastifyRequest<{ Params: Record<string, string> }>).params,
  );
  app.addHook('onRequest', (request, reply, done) => {
    const incoming = { raw: request.raw, url: request.originalUrl ?? request.url, native: request };
    adapter.handle(incoming, reply.raw, () => done(), done as (error: unknown) => void);
  });
  // No hook tells when a handler has finished after its client has gone.
  app.addHook('onRoute', (route) => {
    const { handler } = route;
    route.handler = function (...args) {
      const result = handler.apply(this, args);
      // The handler of a WebSocket gets that in the place of the request.
      if (result instanceof Promise) exchangeOf(args[0].raw)?.follow(result);
      return result;
    };
  });
};

// What `fastify-plugin` does: the hooks apply to the instance that registers the plugin.
Object.assign(contexts, {
  [Symbol.for('skip-override')]: true,
  [Symbol.for('fastify.display-name')]: 'sinter-di',
});
