import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expectedAnswer, flavours } from 'tools/generator';
import { afterAll, expect, test } from 'vitest';
import { bootEntrant } from '../src/boot/entrant.js';
import { boot } from '../src/boot/process.js';
import { Workshop } from '../src/workshop.js';

const workshop = new Workshop({ beans: 40, unused: 0.25 });
afterAll(() => workshop.remove());

test.each(Object.values(flavours))('$name compiles, and answers as the graph says', async (flavour) => {
  const { app, directory } = workshop.build(flavour);

  for (const question of ['all', 'few'] as const) {
    const { answer } = await boot(directory, question);
    expect(answer).toEqual(expectedAnswer(app, flavour, question));
  }
});

test('an app that is wired differently is rejected', async () => {
  const flavour = flavours['no-container'];
  const run = bootEntrant({ name: 'cheat', flavour }, 'all', { seed: 2 }).prepare(workshop);
  const main = join(workshop.build(flavour, { seed: 2 }).directory, 'dist/main.js');
  writeFileSync(main, readFileSync(main, 'utf8').replace('() => catalog', '() => billing'));

  await expect(run()).rejects.toThrow('cheat did other work');
});

test('peak memory is the app’s own, however large the process that starts it', async () => {
  const ballast = Buffer.alloc(200 * 2 ** 20, 1);
  const { peakBytes } = await boot(workshop.build(flavours['no-container']).directory, 'all');

  expect(peakBytes).toBeGreaterThan(10 * 2 ** 20);
  expect(peakBytes).toBeLessThan(ballast.length);
});

// sprotty, a test input, needs Inversify 6. When npm hoists that one, version 8 gets two copies of its core.
test('Inversify loads one copy of its core', () => {
  const lockfile = readFileSync(new URL('../../package-lock.json', import.meta.url), 'utf8');
  const paths = Object.keys((JSON.parse(lockfile) as { packages: object }).packages);

  expect(
    paths.filter((path) => path.endsWith('@inversifyjs/core') && !path.includes('sprotty')),
  ).toHaveLength(1);
});
