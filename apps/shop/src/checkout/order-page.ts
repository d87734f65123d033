import { Inject, RequestScoped } from 'sinter-di';
import { summary } from '../cart/summary.js';
import { html } from '../web/html.js';
import { HttpParam } from '../web/http-param.js';
import { On, Refusal, type Page, type Route } from '../web/route.js';
import { details } from './checkout-pages.js';
import type { OrderHistory } from './order-history.js';

@RequestScoped
@On('GET /order')
export class OrderPage implements Route {
  @Inject @HttpParam('id') private id!: string;

  constructor(private readonly history: OrderHistory) {}

  async handle(): Promise<Page> {
    const order = await this.history.find(this.id);
    if (!order)
      throw new Refusal(
        404,
        'We cannot find that order',
        'An order is shown only in the browser that placed it.',
      );
    const body = html`<div class="columns">
      <section>
        <p class="eyebrow">Order ${order.id} is placed</p>
        <h1>Thank you, <i>${order.customer}.</i></h1>
        ${details(order, order.method)}
        <p class="actions"><a class="button" href="/">Back to the shop</a></p>
      </section>
      ${summary(order.lines, order.total)}
    </div>`;
    return { title: `Order ${order.id}`, body };
  }
}
