import { ApplicationScoped } from 'sinter-di';
import type { Cart } from '../cart/cart.js';
import { formatMoney } from '../money.js';
import type { PricingRules } from '../pricing/pricing.js';
import { html, type Html } from '../web/html.js';
import { illustration } from '../web/illustrations.js';
import { On, type Page, type Route } from '../web/route.js';
import type { Catalog, Product } from './catalog.js';

/** A route is a bean. Nothing lists it: the router finds it by its type and qualifier. */
@ApplicationScoped
@On('GET /')
export class CatalogPage implements Route {
  constructor(
    private readonly catalog: Catalog,
    private readonly rules: PricingRules,
    private readonly cart: Cart,
  ) {}

  async handle(): Promise<Page> {
    const { bulkQuantity, bulkDiscount } = this.rules;
    const products = await this.catalog.all();
    const body = html`<section class="hero">
        <h1>A few good things <i>for making tea.</i></h1>
        <p>
          A tin of sencha is free when you buy the kettle. Take ${bulkQuantity} of anything, and save
          ${Math.round(bulkDiscount * 100)}%.
        </p>
      </section>
      <section class="products">${products.map((product) => this.card(product))}</section>`;
    return { title: 'Shop', body };
  }

  private card({ id, name, note, price }: Product): Html {
    const inCart = this.cart.quantityOf(id);
    return html`<article id="${id}">
      ${illustration(id)} ${inCart > 0 && html`<a class="tag" href="/cart">${inCart} in cart</a>`}
      <h2>${name}</h2>
      <p>${note}</p>
      <form method="post" action="/cart/add">
        <span>${formatMoney(price)}</span>
        <button class="quiet" name="product" value="${id}" aria-label="Add ${name}">Add</button>
      </form>
    </article>`;
  }
}
