import type { ServerResponse } from 'node:http';
import { Any, ApplicationScoped, Inject, type HttpRequest, type Instance } from 'sinter-di';
import type { Cart } from '../cart/cart.js';
import type { Logger } from '../logging/logger.js';
import { errorPage, refusalFor } from './error-page.js';
import type { HttpParams } from './http-param.js';
import { layout } from './layout.js';
import { On, Refusal, type Reply, type Route } from './route.js';

const HEADERS = {
  'content-type': 'text/html; charset=utf-8',
  'content-security-policy': "default-src 'none'; style-src 'unsafe-inline'; img-src data:",
  'cache-control': 'no-store',
};

/** There is one router, yet `request`, `params` and `cart` are always the caller's: they are client proxies. */
@ApplicationScoped
export class Router {
  @Inject @Any private routes!: Instance<Route>;

  constructor(
    private readonly request: HttpRequest,
    private readonly params: HttpParams,
    private readonly cart: Cart,
    private readonly log: Logger,
  ) {}

  async respond(response: ServerResponse): Promise<void> {
    try {
      this.send(response, await this.route(), this.cart.count);
    } catch (error) {
      const refusal = refusalFor(error);
      if (refusal.status >= 500) this.log.info(`${this.request.path} failed: ${String(error)}`);
      // The cart is left out, since the session may be what failed.
      this.send(response, errorPage(refusal));
    }
  }

  private async route(): Promise<Reply> {
    const { method, path } = this.request;
    const route = this.routes.select(On(`${method === 'HEAD' ? 'GET' : method} ${path}`));
    if (route.isUnsatisfied())
      throw new Refusal(404, 'Nothing on this shelf', 'There is no page at this address.');
    await this.params.readForm();
    return route.get().handle();
  }

  private send(response: ServerResponse, reply: Reply, inCart?: number): void {
    if ('redirect' in reply) response.writeHead(303, { location: reply.redirect }).end();
    else response.writeHead(reply.status ?? 200, HEADERS).end(layout(reply, inCart));
  }
}
