import type { IncomingMessage, ServerResponse } from 'node:http';
import picomatch from 'picomatch';
import { serverHostOf, type Container, type ServerHost } from '#runtime';
import { HttpAttachment, type Site } from './exchange/attachment.js';
import { Exchange } from './exchange/exchange.js';
import { pathOf, type ParamsReader } from './exchange/request-view.js';
import { checkOptions, HTTP_RULES, type HttpOptions, type Incoming } from './options.js';
import { SessionCookie } from './sessions/session-cookie.js';
import type { Sessions } from './sessions/session.js';
import { sessionsOf } from './sessions-of.js';

const EXCHANGE = Symbol('exchange');

/** A request has one exchange for each family of containers, which its sessions stand for. */
interface Mark {
  readonly sessions: Sessions;
  readonly exchange: Exchange;
  readonly earlier: Mark | undefined;
}

type Marked = IncomingMessage & { [EXCHANGE]?: Mark };

export function exchangeOf(request: IncomingMessage): Exchange | undefined {
  return (request as Marked)[EXCHANGE]?.exchange;
}

/** What the adapters of all frameworks have in common. */
export class Adapter {
  readonly host: ServerHost;
  readonly #site: Site;
  readonly #patterns: readonly RegExp[] | undefined;
  readonly #disconnectTimeout: number;

  constructor(container: Container, options: HttpOptions, readParams: ParamsReader) {
    this.host = serverHostOf(container);
    checkOptions('the HTTP options', options, HTTP_RULES);
    const cookie = new SessionCookie(options.cookie ?? {}, options.trustProxy ?? false);
    this.#site = { sessions: sessionsOf(this.host), cookie, readParams };
    this.#disconnectTimeout = options.disconnectTimeout ?? 10_000;
    if (options.mapping === undefined) return;
    this.#patterns = [options.mapping]
      .flat()
      .map((pattern) => (typeof pattern === 'string' ? picomatch.makeRe(pattern, { dot: true }) : pattern));
  }

  /** Calls `proceed` in the request's contexts or, for a path that is not mapped, without an exchange. */
  handle(
    incoming: Incoming,
    response: ServerResponse,
    proceed: (exchange?: Exchange) => void,
    fail: (error: unknown) => void,
  ): void {
    if (!this.#isMapped(incoming.url)) return proceed();
    // Mounted twice, or for a parent and its child, a request would wait for the session that it holds itself.
    for (let mark = (incoming.raw as Marked)[EXCHANGE]; mark; mark = mark.earlier) {
      if (mark.sessions === this.#site.sessions) return this.#join(mark.exchange, proceed, fail);
    }

    const attachment = new HttpAttachment(this.#site, incoming, response);
    const preparing = attachment.prepare();
    if (!preparing) return this.#serve(attachment, incoming.raw, response, proceed, fail);
    preparing.then(this.#serve.bind(this, attachment, incoming.raw, response, proceed, fail)).catch(fail);
  }

  #serve(
    attachment: HttpAttachment,
    request: Marked,
    response: ServerResponse,
    proceed: (exchange: Exchange) => void,
    fail: (error: unknown) => void,
  ): void {
    let exchange: Exchange;
    try {
      exchange = this.#begin(attachment, request, response);
    } catch (error) {
      return fail(error);
    }
    exchange.run(() => proceed(exchange));
  }

  #join(exchange: Exchange, proceed: (exchange: Exchange) => void, fail: (error: unknown) => void): void {
    try {
      this.host.assertOpen('The HTTP adapter');
    } catch (error) {
      return fail(error);
    }
    exchange.runFor(this.host.container, () => proceed(exchange));
  }

  #isMapped(url: string): boolean {
    if (!this.#patterns) return true;
    const path = pathOf(url);
    // Unlike `test`, `search` keeps no position between calls.
    return this.#patterns.some((pattern) => path.search(pattern) >= 0);
  }

  #begin(attachment: HttpAttachment, request: Marked, response: ServerResponse): Exchange {
    const { host } = this;
    if (host.closed) host.track(Promise.resolve(attachment.afterEnd(host.onError)));
    host.assertOpen('The HTTP adapter');
    const activation = host.scopes.request.begin(host.container, { attachment, isolated: true });
    const exchange = new Exchange(activation, request, response, host, this.#disconnectTimeout);
    request[EXCHANGE] = { sessions: this.#site.sessions, exchange, earlier: request[EXCHANGE] };
    return exchange;
  }
}
