import { chromium, type Page } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { need, startShop } from './processes.js';

const press = (tab: Page, name: string) => tab.getByRole('button', { name }).click();

test('a person checks out in two tabs of a phone', async ({ skip }) => {
  const executablePath = need('chromium', skip);
  const shop = await startShop();
  const browser = await chromium.launch({
    executablePath,
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--disable-background-networking',
      '--disable-component-update',
      '--disable-sync',
    ],
  });
  onTestFinished(() => browser.close());
  const context = await browser.newContext({ baseURL: shop.url, viewport: { width: 360, height: 740 } });
  const origins = new Set<string>();
  context.on('request', (request) => origins.add(new URL(request.url()).origin));

  const tabs = [
    {
      tab: await context.newPage(),
      product: 'Matcha bowl',
      name: 'Ada <b>',
      method: 'Card',
      total: '$28.00',
    },
    {
      tab: await context.newPage(),
      product: 'Sand timer',
      name: 'Grace',
      method: 'Invoice',
      total: '$42.00',
    },
  ];
  for (const { tab, product } of tabs) {
    await tab.goto('/');
    expect(await tab.evaluate('document.documentElement.scrollWidth')).toBe(360);
    await press(tab, `Add ${product}`);
    await tab.getByRole('link', { name: /^Cart \d/ }).click();
    await press(tab, 'Check out');
  }
  for (const { tab, name } of tabs) {
    await tab.getByLabel('Name').fill(name);
    await tab.getByLabel('Address').fill('1 Tea Lane');
    await press(tab, 'Continue');
  }
  for (const { tab, method } of tabs) {
    await tab.getByLabel(method).check();
    await press(tab, 'Continue');
  }
  for (const { tab, name, method, total } of tabs) {
    await press(tab, 'Place order');
    await tab.waitForURL(/\/order\?/);
    expect(await tab.locator('h1').innerText()).toBe(`Thank you, ${name}.`);
    expect(await tab.locator('dl').innerText()).toContain(method);
    expect(await tab.locator('tfoot td').innerText()).toBe(total);
  }

  expect([...origins]).toEqual([shop.url]);
  expect((await shop.stop()).code).toBe(0);
});
