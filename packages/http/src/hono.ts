import { ServerResponse, type IncomingMessage } from 'node:http';
import type { Context, MiddlewareHandler } from 'hono';
import { SinterError } from '#api';
import type { Container } from '#runtime';
import { Adapter } from './adapter.js';
import type { Exchange } from './exchange/exchange.js';
import { isUpgrade } from './upgrade.js';
import { override } from './override.js';
import type { HttpOptions } from './options.js';

export type { HttpOptions };

/**
 * Hono middleware that gives each request its contexts. The app must be served by `@hono/node-server`.
 *
 * @example
 * ```ts
 * app.use(contexts(container));
 * ```
 */
export function contexts(container: Container, options: HttpOptions = {}): MiddlewareHandler {
  const adapter = new Adapter(container, options, (context) => (context as Context).req.param());
  return (context, next) =>
    new Promise((resolve, reject) => {
      const { incoming: raw, outgoing } = (context.env ?? {}) as {
        incoming?: IncomingMessage;
        outgoing?: ServerResponse;
      };
      if (!raw || !(outgoing ?? isUpgrade(raw))) {
        throw new SinterError(
          'invalid-argument',
          "sinter-di/hono needs Node's request and response, and this request has none.\nServe the app with @hono/node-server, in tests too.",
        );
      }
      const proceed = (exchange?: Exchange): void => {
        if (!exchange) return resolve(next());
        const handling = next().then(() => readInContext(context.res, exchange));
        exchange.follow(handling);
        resolve(handling);
      };
      // An upgrade has no response of Node's.
      adapter.handle(
        { raw, url: raw.url ?? '/', native: context },
        outgoing ?? new ServerResponse(raw),
        proceed,
        reject,
      );
    });
}

/** The server reads a streamed body after the middleware has returned, which would run `pull` outside the context. */
function readInContext(response: Response, exchange: Exchange): void {
  const body = isKnownText(response) ? null : response.body;
  if (!body) return;
  const getReader = body.getReader.bind(body) as (options?: object) => ReadableStreamDefaultReader;
  override(body, 'getReader', ((options?: object) => {
    const reader = getReader(options);
    const read = reader.read.bind(reader);
    override(reader, 'read', (...args) => exchange.run(() => read(...args)));
    return reader;
  }) as typeof body.getReader);
}

/** Asking for `body` costs a response the server's fast path. If its cache changes shape, only speed is lost. */
function isKnownText(response: Response): boolean {
  const cache = Object.getOwnPropertySymbols(response).find(({ description }) => description === 'cache');
  return cache !== undefined && typeof (Reflect.get(response, cache) as unknown[])?.[1] === 'string';
}
