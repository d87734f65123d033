import { ApplicationScoped, Inject, RequestScoped, type Conversation } from 'sinter-di';
import type { Cart } from '../cart/cart.js';
import { checkoutIsOver } from '../web/error-page.js';
import { HttpParam } from '../web/http-param.js';
import { On, type Reply, type Route } from '../web/route.js';
import { isPaymentMethod, MAX_LENGTH, type CheckoutPages } from './checkout-pages.js';
import type { Checkout } from './checkout.js';
import type { OrderDraft } from './order-draft.js';

@ApplicationScoped
@On('POST /checkout')
export class BeginCheckout implements Route {
  constructor(
    private readonly cart: Cart,
    private readonly draft: OrderDraft,
  ) {}

  async handle(): Promise<Reply> {
    const lines = await this.cart.lines();
    if (lines.length === 0) return { redirect: '/cart' };
    this.draft.begin(lines);
    return { redirect: this.draft.url('address') };
  }
}

/** A route within a checkout that has begun. */
abstract class CheckoutStep implements Route {
  @Inject private conversation!: Conversation;
  @Inject protected draft!: OrderDraft;
  @Inject protected pages!: CheckoutPages;

  protected abstract step(): Reply | Promise<Reply>;

  handle(): Reply | Promise<Reply> {
    // Without a `cid` the conversation is transient. With an unknown one, Sinter throws here.
    if (this.conversation.transient) throw checkoutIsOver();
    return this.step();
  }
}

@ApplicationScoped
@On('GET /checkout/address')
export class AskAddress extends CheckoutStep {
  protected step(): Reply {
    return this.pages.address(this.draft);
  }
}

@RequestScoped
@On('POST /checkout/address')
export class SaveAddress extends CheckoutStep {
  @Inject @HttpParam('customer') private customer!: string;
  @Inject @HttpParam('address') private address!: string;

  protected step(): Reply {
    const entered = { customer: this.customer, address: this.address };
    if (Object.values(entered).some((text) => !text || text.length > MAX_LENGTH || /\p{Cc}/u.test(text))) {
      return this.pages.address(
        entered,
        `We need a name and an address, each one line of up to ${MAX_LENGTH} characters.`,
      );
    }
    this.draft.customer = this.customer;
    this.draft.address = this.address;
    return { redirect: this.draft.url('payment') };
  }
}

@ApplicationScoped
@On('GET /checkout/payment')
export class AskPayment extends CheckoutStep {
  protected step(): Reply {
    return this.draft.address ? this.pages.payment() : { redirect: this.draft.url('address') };
  }
}

@RequestScoped
@On('POST /checkout/payment')
export class SavePayment extends CheckoutStep {
  @Inject @HttpParam('method') private method!: string;

  protected step(): Reply {
    if (!isPaymentMethod(this.method)) return this.pages.payment('Choose one of these ways to pay.');
    this.draft.method = this.method;
    return { redirect: this.draft.url('review') };
  }
}

@ApplicationScoped
@On('GET /checkout/review')
export class Review extends CheckoutStep {
  protected step(): Reply {
    const { address, method } = this.draft;
    return address && method ? this.pages.review(method) : { redirect: this.draft.url('payment') };
  }
}

@ApplicationScoped
@On('POST /checkout/review')
export class PlaceOrder extends CheckoutStep {
  @Inject private checkout!: Checkout;

  protected async step(): Promise<Reply> {
    const { customer, address, method, lines } = this.draft;
    if (!address || !method) return { redirect: this.draft.url('payment') };
    const order = await this.checkout.submit({ customer, address, method, lines });
    // A second click finds no conversation, so it cannot order twice.
    this.draft.end();
    return { redirect: `/order?id=${order.id}` };
  }
}

@ApplicationScoped
@On('POST /checkout/cancel')
export class CancelCheckout extends CheckoutStep {
  protected step(): Reply {
    this.draft.end();
    return { redirect: '/cart' };
  }
}
