import { once } from 'node:events';
import { request } from 'node:http';
import { expect, test, vi } from 'vitest';
import { deployShop, occupyPort, SINTER, SOURCE, startRedis, startShop } from './processes.js';
import { Visitor } from './visitor.js';

const page = (status: number, text: string) => ({ status, html: expect.stringContaining(text) });

test.each([
  { name: 'by default', env: {}, signal: 'SIGTERM' },
  { name: 'when loaded lazily', env: { SINTER_BOOTSTRAP_LOADING: 'lazy' }, signal: 'SIGINT' },
  {
    name: 'when scanned by worker threads',
    env: { SINTER_EXECUTOR_THREAD_POOL_TYPE: 'FIXED', SINTER_DISCOVERY_CACHE: 'false' },
    signal: 'SIGTERM',
  },
  { name: 'when built', env: {}, signal: 'SIGTERM' },
  { name: 'under sinter dev', env: {}, signal: 'SIGINT' },
] as const)('the shop opens, takes an order and closes on $signal $name', async ({ name, env, signal }) => {
  const shop = await startShop(
    env,
    name === 'when built'
      ? [deployShop()]
      : name === 'under sinter dev'
        ? [SINTER, 'dev', SOURCE]
        : undefined,
  );
  const ada = new Visitor([shop]);
  expect(await ada.visit('/')).toMatchObject(page(200, 'Cast-iron kettle'));
  await ada.add('kettle', 'sencha');
  await ada.visit('/cart', { product: 'cup', quantity: '4' });
  expect(await ada.visit(await ada.review('Ada'), {})).toMatchObject(page(200, 'Order A-1001 is placed'));
  expect(await ada.visit('/cart')).toMatchObject(page(200, 'Your cart is empty'));

  const { code, output } = await shop.stop(signal);
  const paragraphs = output
    .replace(/^\[sinter\] Compiled.*\n/m, '')
    .trimEnd()
    .split('\n\n');
  expect(code).toBe(0);
  expect(paragraphs[0]?.split('\n')).toEqual([
    'Connections       Connected to memory',
    'StoredCatalog     Loaded 6 products',
    'Storefront        Open',
  ]);
  expect(paragraphs[1]).toMatch(/\d+ discovered, 2 removed as unused/);
  if (name === 'when built') expect(paragraphs[1]).toMatch(/Plan +stored/);
  expect(paragraphs.at(-1)?.split('\n')).toEqual([
    'CardProcessor     Charged $92.20 to the card of Ada',
    'Dispatcher        Order A-1001 (2920 g) goes by parcel post',
    'Confirmations     Wrote to Ada about order A-1001',
    'Storefront        Closed, having taken $92.20',
    'Connections       Disconnected',
  ]);
});

test('the shop boots from a stored plan, and still does not open with a bad setting', async () => {
  for (let count = 0; count < 2; count++) await (await startShop()).stop();
  expect((await (await startShop()).stop()).output).toMatch(/Plan +stored/);
  await expect(startShop({ LETTER_GRAMS: 'heavy' })).rejects.toThrow('LETTER_GRAMS is "heavy".');
});

test.for(['in memory', 'over two processes that share Redis', 'over two built ones'])(
  'two tabs check out at once %s',
  async (where, { skip }) => {
    const env = where === 'in memory' ? undefined : { REDIS_URL: (await startRedis(skip)).url };
    const args = where.includes('built') ? [deployShop()] : undefined;
    const ada = new Visitor(
      await Promise.all(env ? [startShop(env, args), startShop(env, args)] : [startShop()]),
    );
    await ada.add('cup');
    const first = await ada.review('Ada', 'invoice');
    await ada.add('bowl', 'bowl');
    const second = await ada.review('Grace', 'voucher');

    expect((await ada.visit(first, {})).html).toMatch(/A-1001[^]*Ada[^]*Invoice[^]*Total[^]*\$12.00/);
    expect((await ada.visit('/cart')).html).toMatch(/Total[^]*\$56.00/);
    expect((await ada.visit(second, {})).html).toMatch(/A-1002[^]*Grace[^]*Voucher[^]*Total[^]*\$68.00/);
    expect(await ada.visit(first, {})).toMatchObject(page(410, 'This checkout is over'));
  },
);

test('visitors see only their own cart, checkout and orders', async () => {
  const shop = await startShop();
  const [ada, bob] = [new Visitor([shop]), new Visitor([shop])];
  await ada.add('cup');
  const review = await ada.review('Ada');
  expect(await bob.visit('/cart')).toMatchObject(page(200, 'Your cart is empty'));
  expect(await bob.visit(review)).toMatchObject(page(410, 'This checkout is over'));

  const clicks = await Promise.all([ada.visit(review, {}), ada.visit(review, {})]);
  expect(clicks.filter(({ status }) => status === 200)).toHaveLength(1);
  expect(await bob.visit('/order?id=A-1001')).toMatchObject(page(404, 'We cannot find that order'));
});

test('bad input gets a friendly page, and text stays text', async () => {
  const ada = new Visitor([await startShop()]);
  expect(await ada.visit('/nowhere')).toMatchObject(page(404, 'Nothing on this shelf'));
  expect(await ada.visit('/cart/add', { product: '<b>' })).toMatchObject(page(400, '“&#60;b&#62;”'));
  expect(await ada.visit('/cart/add', { product: 'x'.repeat(20_000) })).toMatchObject(page(413, 'too much'));
  for (const quantity of ['', '-1', '1.5', '100', 'many']) {
    expect(await ada.visit('/cart', { product: 'cup', quantity })).toMatchObject(page(400, 'from 0 to 99'));
  }
  expect((await ada.visit('/checkout', {})).path).toBe('/cart');

  await ada.add('cup');
  const { path } = await ada.visit('/checkout', {});
  const step = (name: string) => path.replace('address', name);
  expect((await ada.visit(step('review'), {})).path).toBe(path);
  expect(await ada.visit(path, { customer: '"Ada"', address: ' ' })).toMatchObject(
    page(422, 'value="&#34;Ada&#34;"'),
  );
  await ada.visit(path, { customer: '<i>Ada', address: 'Here & there' });
  expect(await ada.visit(step('payment'), { method: 'toString' })).toMatchObject(page(422, 'Choose one'));
  expect(await ada.visit(step('payment'), { method: 'card' })).toMatchObject(page(200, '&#60;i&#62;Ada'));

  expect(await ada.visit(step('cancel'), {})).toMatchObject(page(200, 'Stoneware cup'));
  for (const over of [path, '/checkout/address', '/checkout/review?cid=unknown']) {
    expect(await ada.visit(over)).toMatchObject(page(410, 'This checkout is over'));
  }
});

test('a checkout that is left expires, and the cart stays', async () => {
  const ada = new Visitor([await startShop({ SINTER_CONVERSATION_TIMEOUT: '1' })]);
  await ada.add('cup');
  const { path } = await ada.visit('/checkout', {});
  await vi.waitFor(
    async () => expect(await ada.visit(path)).toMatchObject(page(410, 'left for too long')),
    10_000,
  );
  expect(await ada.visit('/cart')).toMatchObject(page(200, 'Stoneware cup'));
});

test('a request that is under way at SIGTERM is answered', async () => {
  const shop = await startShop();
  const slow = request(`${shop.url}/cart/add`, {
    method: 'POST',
    agent: false,
    headers: { expect: '100-continue' },
  });
  await once(slow, 'continue');
  const stopped = shop.stop();
  await vi.waitFor(() => expect(fetch(shop.url, { method: 'HEAD' })).rejects.toThrow(), 10_000);
  const [response] = await once(slow.end('product=cup'), 'response');
  expect([response.resume().statusCode, (await stopped).code]).toEqual([303, 0]);
});

test('the default port gives way if it is taken, and one that was asked for does not', async () => {
  await occupyPort(3000).catch((error) => expect(error.code).toBe('EADDRINUSE'));
  expect((await startShop({ PORT: '' })).url).toMatch(/^http:\/\/127\.0\.0\.1:(?!3000$)\d+$/);
  const { port } = await occupyPort();
  await expect(startShop({ PORT: `${port}` })).rejects.toThrow(`PORT ${port} is taken`);
  await expect(startShop({ PORT: 'eighty' })).rejects.toThrow('PORT is "eighty"');
});

test('with Redis, order numbers do not collide, and a checkout outlives its process', async ({ skip }) => {
  const redis = await startRedis(skip);
  const env = { REDIS_URL: redis.url };
  const [one, two] = await Promise.all([startShop(env), startShop(env)]);
  const orders = await Promise.all(
    [one, two, one, two].map(async (shop) => {
      const visitor = new Visitor([shop]);
      await visitor.add('cup');
      return (await visitor.visit(await visitor.review('Ada'), {})).path;
    }),
  );
  expect(orders.sort()).toEqual([1, 2, 3, 4].map((number) => `/order?id=A-100${number}`));

  const shops = [one];
  const ada = new Visitor(shops);
  await ada.add('whisk');
  const review = await ada.review('Ada');
  expect((await one.stop()).code).toBe(0);
  shops[0] = two;
  expect(await ada.visit(review, {})).toMatchObject(page(200, 'Order A-1005 is placed'));

  await redis.stop();
  expect(await ada.visit('/cart')).toMatchObject(page(500, 'We spilled something'));
  expect((await two.stop()).output).toContain('Disconnected');
  await expect(startShop(env)).rejects.toThrow('No Redis answers at REDIS_URL');
});
