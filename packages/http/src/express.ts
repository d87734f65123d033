import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Container } from '#runtime';
import { Adapter } from './adapter.js';
import type { HttpOptions } from './options.js';

export type { HttpOptions };

type ExpressRequest = IncomingMessage & { originalUrl?: string };

/**
 * Express middleware that gives each request its contexts. Put it before whatever uses beans.
 *
 * @example
 * ```ts
 * app.use(contexts(container));
 * ```
 */
export function contexts(
  container: Container,
  options: HttpOptions = {},
): (request: ExpressRequest, response: ServerResponse, next: (error?: unknown) => void) => void {
  const adapter = new Adapter(
    container,
    options,
    (request) => (request as { params?: Record<string, string> }).params,
  );
  return (request, response, next) => {
    const incoming = { raw: request, url: request.originalUrl ?? request.url ?? '/', native: request };
    adapter.handle(incoming, response, () => next(), next);
  };
}
