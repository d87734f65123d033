import { SinterError } from 'sinter-di';
import { html } from './html.js';
import { illustration } from './illustrations.js';
import { Refusal, type Page } from './route.js';

export function checkoutIsOver(): Refusal {
  return new Refusal(
    410,
    'This checkout is over',
    'It was completed, cancelled or left for too long. Whatever you have not ordered is still in your cart.',
  );
}

export function refusalFor(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  const code = error instanceof SinterError && error.code;
  if (code === 'unknown-conversation') return checkoutIsOver();
  if (code === 'busy-conversation')
    return new Refusal(
      409,
      'One moment',
      'This checkout is still busy with your last click. Reload the page.',
    );
  return new Refusal(500, 'We spilled something', 'The fault is ours. Please try again in a moment.');
}

export function errorPage({ status, title, message }: Refusal): Page {
  const body = html`<section class="notice">
    ${illustration('timer')}
    <h1>${title}</h1>
    <p>${message}</p>
    <p class="actions"><a class="button" href="/cart">Go to your cart</a> <a href="/">Back to the shop</a></p>
  </section>`;
  return { status, title, body };
}
