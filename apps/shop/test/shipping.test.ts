import { createTestContainer, mock, type TestContainerOptions } from 'sinter-di/testing';
import { afterEach, expect, test, vi } from 'vitest';

afterEach(() => vi.unstubAllEnvs());

/** Boots the built shop with only the dispatcher and what it needs, and has it ship 500 grams. */
async function ship(options: TestContainerOptions = {}): Promise<unknown> {
  const info = vi.fn();
  const root = new URL('../dist/main.js', import.meta.url);
  await using container = await createTestContainer('Dispatcher', {
    root,
    mocks: [mock('Logger', { info })],
    ...options,
  });
  container
    .event('OrderPlaced')
    .fire({ order: { id: 'A-1', lines: [{ product: { grams: 250 }, quantity: 2 }] } });
  return info.mock.calls[0]?.[0];
}

test('the carrier follows the settings and the chosen alternative', async () => {
  expect(await ship()).toMatch(/by letter post/);
  expect(await ship({ alternatives: ['BicycleCourier'] })).toMatch(/by bicycle/);
  vi.stubEnv('LETTER_GRAMS', '100');
  expect(await ship()).toMatch(/by parcel post/);
  vi.stubEnv('LETTER_GRAMS', 'heavy');
  await expect(ship()).rejects.toThrow('LETTER_GRAMS is "heavy".');
});
