import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

const MAIN = fileURLToPath(new URL('../dist/main.js', import.meta.url));

test.each([
  { name: 'by default', env: {} },
  { name: 'when loaded lazily', env: { SINTER_BOOTSTRAP_LOADING: 'lazy' } },
  {
    name: 'when scanned by worker threads',
    env: { SINTER_EXECUTOR_THREAD_POOL_TYPE: 'FIXED', SINTER_DISCOVERY_CACHE: 'false' },
  },
])('the shop opens, takes an order and closes $name', ({ env }) => {
  const output = execFileSync(process.execPath, [MAIN], {
    encoding: 'utf8',
    env: { ...process.env, ...env },
  });
  const paragraphs = output.trimEnd().split('\n\n');

  expect(paragraphs[0]?.split('\n')).toEqual([
    'Connections       Connected',
    'StoredCatalog     Loaded 3 products',
    'Storefront        Open',
    'CardProcessor     Charged $99.58 to the card of Ada',
    'Dispatcher        Order A-1001 (2920 g) goes by parcel post',
    'Confirmations     Wrote to Ada about order A-1001',
  ]);
  expect(paragraphs[1]).toContain('24 discovered, 2 removed as unused');
  expect(paragraphs.at(-1)?.split('\n')).toEqual([
    'Storefront        Closed, having taken $99.58',
    'Connections       Disconnected',
  ]);
});
