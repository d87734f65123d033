import { createContainer } from 'sinter-di';
import { formatBootReport } from './boot-report.js';
import { Checkout } from './checkout/checkout.js';

const container = await createContainer({ root: import.meta.url });
try {
  const cart = { customer: 'Ada', items: { kettle: 1, cup: 4, sencha: 1 } };
  await container.get(Checkout).submit(cart, 'card');
  console.log(`\n${formatBootReport(container.report())}\n`);
} finally {
  await container.close();
}
