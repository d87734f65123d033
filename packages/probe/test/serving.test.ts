import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { request } from 'node:http';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { chromium } from 'playwright-core';
import { probe } from 'sinter-di/probe';
import { expect, onTestFinished, test } from 'vitest';
import { need } from '../../../apps/shop/test/processes.js';
import { project, REPOSITORY, withCode } from '../../../tools/fixture/index.js';

const COMMAND = join(REPOSITORY, 'packages/cli/dist/index.js');
const HOSTILE = '</script><img src=x onerror=alert(1)><!--';
const SHOP = {
  'app.ts': `import { Stock } from './stock/stock.js';
    @Named(${JSON.stringify(HOSTILE)}) @ApplicationScoped export class Till {
      constructor(private stock: Stock) {}
      sell(item: string) { return this.stock.take(item); }
    }`,
  'stock/stock.ts': '@ApplicationScoped export class Stock { take(item: string) { return item; } }',
  '<script>/unused.ts': '@Singleton export class Unused {}',
};

async function serve(options?) {
  const view = probe(options);
  const app = project(SHOP);
  const container = await app.boot({ probe: view });
  return { view, app, container, url: await view.listen() };
}

async function statusOf(url, options) {
  const [response] = await once(request(url, options).end(), 'response');
  return response.resume().statusCode;
}

test('it answers only GET, only by a loopback name, and only until the container closes', async () => {
  const { view, container, url } = await serve();
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  expect((await fetch(url)).headers.get('content-security-policy')).toMatch(
    /^default-src 'none'; script-src 'sha256-/,
  );
  expect(await statusOf(url, { headers: { host: 'localhost:9' } })).toBe(200);
  expect(await statusOf(url, { headers: { host: 'localhost.example.test' } })).toBe(403);
  expect(await statusOf(url, { method: 'POST' })).toBe(405);
  expect(await statusOf(`${url}main.js`, {})).toBe(404);
  await container.close();
  await expect(fetch(url)).rejects.toThrow('fetch failed');
  await expect(view.listen()).rejects.toEqual(withCode('container-closed'));
});

test('misuse is explained', async () => {
  const { view, app, url } = await serve();
  await expect(probe().listen()).rejects.toEqual(withCode('probe-unavailable', /createContainer/));
  await expect(view.listen(Number(new URL(url).port))).rejects.toEqual(
    withCode('probe-unavailable', /taken/),
  );
  await expect(view.listen(70_000)).rejects.toEqual(withCode('invalid-argument'));
  await expect(view.export(app.root)).rejects.toEqual(withCode('probe-unavailable', /cannot write/));
  await expect(app.boot({ probe: view })).rejects.toEqual(withCode('invalid-argument', /once for each/));
  await expect(app.boot({ probe: true })).rejects.toThrow('The option probe is not');
});

test('the command serves a project that has problems, and runs none of its code', async () => {
  const app = project(`throw new Error('ran'); export interface Gone {}
    @Singleton export class Till { constructor(gone: Gone) {} }`);
  const child = spawn(process.execPath, [COMMAND, 'probe', app.root, '--json']);
  onTestFinished(() => void child.kill());
  const { url } = JSON.parse((await once(child.stdout, 'data'))[0]);
  expect(await (await fetch(`${url}activity.json`)).json()).toMatchObject({
    state: 'static',
    problems: [{ text: expect.stringContaining('[unsatisfied-dependency]') }],
  });
});

test('the page works served and exported, and shows hostile names as text', async ({ skip }) => {
  const executablePath = need('chromium', skip);
  const { view, app, container, url } = await serve({ values: true });
  container.getByName(HOSTILE).sell(HOSTILE);
  const [live, unbooted] = ['live.html', 'static.html'].map((name) => join(app.root, 'out', name));
  await view.export(live);
  await promisify(execFile)(process.execPath, [COMMAND, 'probe', app.root, '--export', unbooted]);
  const browser = await chromium.launch({
    executablePath,
    args: ['--disable-gpu', '--disable-background-networking'],
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const complaints = [];
  page
    .on('console', (message) => complaints.push(message.text()))
    .on('pageerror', (error) => complaints.push(error));
  page.on(
    'request',
    (sent) => sent.url().startsWith(url) || sent.url().startsWith('file:') || complaints.push(sent.url()),
  );
  const text = (selector) => expect.poll(() => page.locator(selector).innerText(), { timeout: 10_000 });

  for (const address of [url, pathToFileURL(live).href]) {
    await page.goto(address);
    await text('tbody').toMatch(/Unused removed.*<script>/);
    await page.keyboard.press('/');
    await page.keyboard.type('till');
    await text('tbody').not.toContain('Unused');
    await page.getByRole('link', { name: 'Till' }).press('Enter');
    await text('aside').toContain(HOSTILE);
    await page.getByRole('link', { name: 'Show in graph' }).click();
    await text('.nodes').toMatch(/Till\s+Stock/);
    await page.locator('.canvas canvas').first().waitFor();
    await page.goto(`${address}#/invocations?q=sell`);
    await text('aside').toMatch(/Till\.sell[^]*onerror[^]*Stock\.take/);
    for (const link of await page.locator('nav a').all()) {
      await link.press('Enter');
      await text('h1').toBe(/^\w+/.exec(await link.innerText())[0]);
    }
    expect(await page.locator('img').count()).toBe(0);
  }
  await page.goto(`${pathToFileURL(unbooted).href}#/events`);
  await text('.empty').toContain('No container is running');
  expect(complaints).toEqual([]);
});
