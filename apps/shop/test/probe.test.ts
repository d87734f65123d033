import { expect, test } from 'vitest';
import { startShop } from './processes.js';
import { Visitor } from './visitor.js';

test('with PROBE=1, Probe shows an order, and stops with the shop', async () => {
  const shop = await startShop({ PROBE: '1' });
  const visitor = new Visitor([shop]);
  await visitor.add('kettle');
  await visitor.visit(await visitor.review('Ada Lovelace'), {});
  const activity = await (await fetch(`${shop.probe}activity.json`)).text();
  expect(activity).toMatch(/Checkout\.submit.*CardProcessor\.charge.*OrderPlaced/);
  expect(activity).not.toContain('Lovelace');
  expect((await shop.stop()).code).toBe(0);
});
