import { ApplicationScoped, Inject, RequestScoped } from 'sinter-di';
import type { Catalog, Product } from '../catalog/catalog.js';
import { formatMoney } from '../money.js';
import type { Line, Pricing } from '../pricing/pricing.js';
import { html, type Html } from '../web/html.js';
import { HttpParam } from '../web/http-param.js';
import { illustration } from '../web/illustrations.js';
import { On, Refusal, type Page, type Reply, type Route } from '../web/route.js';
import { MAX_QUANTITY, type Cart } from './cart.js';
import { summary } from './summary.js';

@ApplicationScoped
@On('GET /cart')
export class CartPage implements Route {
  constructor(
    private readonly cart: Cart,
    private readonly pricing: Pricing,
  ) {}

  async handle(): Promise<Page> {
    const lines = await this.cart.lines();
    if (lines.length === 0) return { title: 'Cart', body: EMPTY };
    const checkOut = html`<form method="post" action="/checkout"><button>Check out</button></form>`;
    const body = html`<div class="columns">
      <section>
        <h1>Your cart</h1>
        ${lines.map(cartLine)}
      </section>
      ${summary(lines, this.pricing.total(lines), checkOut)}
    </div>`;
    return { title: 'Cart', body };
  }
}

/** Not a bean, but its subclasses inherit the injected fields. */
abstract class CartChange implements Route {
  @Inject @HttpParam('product') private productId!: string;
  @Inject private catalog!: Catalog;
  @Inject protected cart!: Cart;

  protected abstract change(product: Product): Reply;

  async handle(): Promise<Reply> {
    const product = await this.catalog.find(this.productId);
    if (!product)
      throw new Refusal(400, 'We do not sell that', `The shop has no product “${this.productId}”.`);
    return this.change(product);
  }

  protected set({ id }: Product, quantity: number): void {
    if (!Number.isInteger(quantity) || quantity > MAX_QUANTITY) {
      throw new Refusal(400, 'We cannot pack that many', `Choose a whole number from 0 to ${MAX_QUANTITY}.`);
    }
    this.cart.set(id, quantity);
  }
}

/** Request-scoped, because it holds a parameter of one request. */
@RequestScoped
@On('POST /cart/add')
export class AddToCart extends CartChange {
  protected change(product: Product): Reply {
    this.set(product, this.cart.quantityOf(product.id) + 1);
    return { redirect: `/#${product.id}` };
  }
}

@RequestScoped
@On('POST /cart')
export class SetQuantity extends CartChange {
  @Inject @HttpParam('quantity') private quantity!: string;

  protected change(product: Product): Reply {
    this.set(product, /^\d+$/.test(this.quantity) ? Number(this.quantity) : NaN);
    return { redirect: '/cart' };
  }
}

const EMPTY = html`<section class="notice">
  ${illustration('bowl')}
  <h1>Your cart is empty</h1>
  <p class="actions"><a class="button" href="/">Browse the shop</a></p>
</section>`;

function cartLine({ product: { id, name, price }, quantity }: Line): Html {
  return html`<article class="line">
    ${illustration(id)}
    <div>
      <h2>${name}</h2>
      <p>${formatMoney(price)} each</p>
    </div>
    <form class="stepper" method="post" action="/cart">
      <input type="hidden" name="product" value="${id}" />
      <button name="quantity" value="${quantity - 1}" aria-label="One less ${name}">−</button>
      <span>${quantity}</span>
      <button name="quantity" value="${quantity + 1}" aria-label="One more ${name}">+</button>
    </form>
  </article>`;
}
