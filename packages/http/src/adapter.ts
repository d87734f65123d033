import type { IncomingMessage, Server, ServerResponse } from 'node:http';
import picomatch from 'picomatch';
import { SinterError } from '#api';
import type { Task } from '#contexts';
import { serverHostOf, type Container, type ServerHost } from '#runtime';
import { HttpAttachment, type Site } from './exchange/attachment.js';
import { Exchange } from './exchange/exchange.js';
import { pathOf, type ParamsReader } from './exchange/request-view.js';
import { isUpgrade } from './upgrade.js';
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

export function exchangeOf(request: IncomingMessage | undefined): Exchange | undefined {
  return (request as Marked | undefined)?.[EXCHANGE]?.exchange;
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
    const isMapped = this.#isMapped(incoming.url);
    if (this.host.settings['shutdown.signals']) this.#prepareForSignal(incoming.raw, response, isMapped);
    if (!isMapped) return proceed();
    // Mounted twice, or for a parent and its child, a request would wait for the session that it holds itself.
    for (let mark = (incoming.raw as Marked)[EXCHANGE]; mark; mark = mark.earlier) {
      if (mark.sessions === this.#site.sessions) return this.#join(mark.exchange, proceed, fail);
    }

    const { host } = this;
    if (host.tasks.refusesNew) return this.#refuse(incoming.raw, response, fail);
    const task = host.tasks.begin('An HTTP request');
    const attachment = new HttpAttachment(this.#site, incoming, response);
    const preparing = attachment.prepare();
    if (!preparing) return this.#serve(attachment, task, incoming.raw, response, proceed, fail);
    preparing
      .then(this.#serve.bind(this, attachment, task, incoming.raw, response, proceed, fail))
      .catch(fail);
  }

  #refuse(request: IncomingMessage, response: ServerResponse, fail: (error: unknown) => void): void {
    // The client's next request should go to another process.
    if (request.httpVersionMajor === 1 && !response.headersSent) response.setHeader('Connection', 'close');
    // Error handlers take an error's status for the response's.
    fail(
      Object.assign(
        new SinterError('container-closed', 'The request cannot begin: its container is closing or closed.'),
        { status: 503, statusCode: 503 },
      ),
    );
  }

  /** A signal closes the servers, and ends the process. So requests without contexts have to be waited for too. */
  #prepareForSignal(request: IncomingMessage, response: ServerResponse, isMapped: boolean): void {
    const { servers, tasks } = this.host;
    const server = Reflect.get(request.socket, 'server') as Server | undefined;
    if (server) servers.add(server);
    if (isMapped || isUpgrade(request) || !response.socket || response.destroyed) return;
    const task = tasks.begin('An HTTP request');
    response.once('close', () => task.finish());
  }

  #serve(
    attachment: HttpAttachment,
    task: Task,
    request: Marked,
    response: ServerResponse,
    proceed: (exchange: Exchange) => void,
    fail: (error: unknown) => void,
  ): void {
    const { host } = this;
    let exchange: Exchange;
    try {
      if (task.isCutOff) {
        host.track(Promise.resolve(attachment.afterEnd(host.onError)));
        return this.#refuse(request, response, fail);
      }
      const activation = host.scopes.request.begin(host.container, { attachment, isolated: true, task });
      exchange = new Exchange(activation, task, request, response, host, this.#disconnectTimeout);
    } catch (error) {
      task.finish();
      return fail(error);
    }
    request[EXCHANGE] = { sessions: this.#site.sessions, exchange, earlier: request[EXCHANGE] };
    const { monitor } = host;
    if (!monitor) return exchange.run(() => proceed(exchange));
    exchange.run(() =>
      monitor.request(request.method ?? '', pathOf(request.url ?? '/'), response, () => proceed(exchange)),
    );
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
}
