import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { SchedulerRegistry } from '@nestjs/schedule';
import { Test } from '@nestjs/testing';
import { AppModule } from './app.module.js';
import { CatalogService } from './catalog/catalog.service.js';
import { MailerService } from './notifications/mailer.service.js';

Object.assign(process.env, { API_KEY: 'secret', ORDER_LIFETIME_MS: '0' });

async function start() {
  const mails: string[] = [];
  const module = await Test.createTestingModule({ imports: [AppModule] })
    .overrideProvider(MailerService)
    .useValue({ send: (to: string, text: string) => mails.push(`${to}: ${text}`) })
    .compile();
  const app = module.createNestApplication();
  await app.listen(0, '127.0.0.1');
  const url = `${await app.getUrl()}/orders`;
  const call = async (customer: string, order?: object, key = 'secret') => {
    const headers = { 'content-type': 'application/json', 'x-api-key': key, 'x-customer': customer };
    const response = await fetch(url, {
      headers,
      ...(order && { method: 'POST', body: JSON.stringify(order) }),
    });
    return { status: response.status, body: JSON.parse(await response.text()) };
  };
  return { app, mails, call };
}

await test('the guard asks for the key, and the catalog for a known product', async (t) => {
  const { app, call } = await start();
  t.after(() => app.close());
  assert.equal((await call('ada', undefined, 'wrong')).status, 403);
  assert.equal((await call('ada', { sku: 'cake', quantity: 1 })).status, 404);
  assert.equal(await app.get(CatalogService).priceOf('pot'), 2900);
});

await test('customers who order at once each get their own order and receipt', async () => {
  const { app, call, mails } = await start();
  try {
    await Promise.all([call('ada', { sku: 'tea', quantity: 2 }), call('alan', { sku: 'pot', quantity: 1 })]);
    assert.deepEqual(
      (await call('ada')).body.map(({ cents }: { cents: number }) => cents),
      [900],
    );
    assert.match(
      mails.toSorted().join('\n'),
      /^ada: Order \d costs 900 cents.\nalan: Order \d costs 2900 cents.$/,
    );
  } finally {
    await app.close();
  }
  assert.deepEqual(mails.slice(2), ['owner: Receipts sent: 2.']);
});

await test('the scheduled job expires old orders', async (t) => {
  const { app, call } = await start();
  t.after(() => app.close());
  await call('ada', { sku: 'tea', quantity: 1 });
  await app.get(SchedulerRegistry).getCronJob('expiry').fireOnTick();
  for (let tries = 0; tries < 100 && (await call('ada')).body[0].status === 'open'; tries++) await sleep(20);
  assert.equal((await call('ada')).body[0].status, 'expired');
});
