import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { SinterError } from '#api';
import { isThenable } from '#contexts';
import type { Container } from '#runtime';
import { Adapter } from './adapter.js';
import type { Exchange } from './exchange/exchange.js';
import { answerWithError } from './response/error-answer.js';
import type { HttpOptions } from './options.js';

export interface ListenerOptions extends HttpOptions {
  /**
   * Answers a request whose handler threw, in its contexts. By default the error goes to the container's
   * `onError`, and the client gets a bare 4xx or 5xx.
   */
  onError?: (error: unknown, request: IncomingMessage, response: ServerResponse) => unknown;
}

/**
 * Gives each request of a `node:http` server its request, session and conversation contexts.
 *
 * @example
 * ```ts
 * createServer(withContexts(container, (req, res) => res.end(container.get(Cart).summary()))).listen(3000);
 * ```
 */
export function withContexts(
  container: Container,
  handler: (request: IncomingMessage, response: ServerResponse) => unknown,
  { onError, ...options }: ListenerOptions = {},
): RequestListener {
  const adapter = new Adapter(container, options, () => undefined);
  if (typeof handler !== 'function' || (onError !== undefined && typeof onError !== 'function'))
    throw new SinterError('invalid-argument', 'The handler and onError of withContexts() must be functions.');

  return (request, response) => {
    const fail = async (error: unknown): Promise<void> => {
      try {
        if (!onError) throw error;
        await onError(error, request, response);
      } catch (unanswered) {
        adapter.host.onError(unanswered);
        answerWithError(response, unanswered);
      }
    };
    const proceed = (exchange?: Exchange): void => {
      let handling: Promise<unknown> | undefined;
      try {
        const result = handler(request, response);
        if (isThenable(result)) handling = Promise.resolve(result).catch(fail);
      } catch (error) {
        handling = fail(error);
      }
      if (handling) exchange?.follow(handling);
    };
    const incoming = { raw: request, url: request.url ?? '/', native: request };
    adapter.handle(incoming, response, proceed, (error) => void fail(error));
  };
}
