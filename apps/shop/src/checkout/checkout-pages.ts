import { ApplicationScoped } from 'sinter-di';
import { summary } from '../cart/summary.js';
import type { PaymentMethod } from '../payments/payment-processor.js';
import type { Pricing } from '../pricing/pricing.js';
import { html, type Html } from '../web/html.js';
import type { Page } from '../web/route.js';
import type { OrderDraft, Step } from './order-draft.js';
import type { Order } from './order.js';

export const MAX_LENGTH = 120;

const METHODS: Record<PaymentMethod, { name: string; note: string }> = {
  card: { name: 'Card', note: 'Charged when you order' },
  invoice: { name: 'Invoice', note: 'Due in thirty days' },
  voucher: { name: 'Voucher', note: 'Taken from your balance' },
};

const STEPS: Record<Step, { title: string; button: string }> = {
  address: { title: 'Where shall we send it?', button: 'Continue' },
  payment: { title: 'How will you pay?', button: 'Continue' },
  review: { title: 'Is everything right?', button: 'Place order' },
};

export function isPaymentMethod(text: string): text is PaymentMethod {
  return Object.hasOwn(METHODS, text);
}

export function details(
  { customer, address }: Pick<Order, 'customer' | 'address'>,
  method: PaymentMethod,
): Html {
  return html`<dl>
    <dt>Deliver to</dt>
    <dd>${customer}<br />${address}</dd>
    <dt>Pay by</dt>
    <dd>${METHODS[method].name}</dd>
  </dl>`;
}

@ApplicationScoped
export class CheckoutPages {
  constructor(
    private readonly draft: OrderDraft,
    private readonly pricing: Pricing,
  ) {}

  address({ customer, address }: Pick<Order, 'customer' | 'address'>, mistake?: string): Page {
    const field = (label: string, name: string, value: string, autocomplete: string): Html =>
      html`<label
        >${label}
        <input
          name="${name}"
          value="${value}"
          autocomplete="${autocomplete}"
          maxlength="${MAX_LENGTH}"
          required
      /></label>`;
    const fields = [
      field('Name', 'customer', customer, 'name'),
      field('Address', 'address', address, 'street-address'),
    ];
    return this.page('address', fields, mistake);
  }

  payment(mistake?: string): Page {
    const choices = Object.entries(METHODS).map(
      ([method, { name, note }]) =>
        html`<label class="choice">
          <input
            type="radio"
            name="method"
            value="${method}"
            required
            ${method === this.draft.method && 'checked'}
          />
          ${name} <small>${note}</small>
        </label>`,
    );
    return this.page('payment', choices, mistake);
  }

  review(method: PaymentMethod): Page {
    return this.page('review', [details(this.draft, method)]);
  }

  private page(step: Step, fields: Html[], mistake?: string): Page {
    const { draft } = this;
    const { title, button } = STEPS[step];
    const steps = (Object.keys(STEPS) as Step[]).map(
      (each) =>
        html`<a href="${draft.url(each)}" aria-current="${each === step ? 'step' : 'false'}">${each}</a>`,
    );
    const body = html`<div class="columns">
      <form method="post" action="${draft.url(step)}">
        <nav class="steps" aria-label="Checkout">${steps}</nav>
        <h1>${title}</h1>
        ${mistake && html`<p role="alert">${mistake}</p>`} ${fields}
        <p class="actions">
          <button>${button}</button>
          <button class="link" formaction="${draft.url('cancel')}" formnovalidate>Cancel</button>
        </p>
      </form>
      ${summary(draft.lines, this.pricing.total(draft.lines))}
    </div>`;
    return { title, body, status: mistake ? 422 : 200 };
  }
}
