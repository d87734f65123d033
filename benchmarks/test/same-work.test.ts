import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expectedAnswer, flavours } from 'tools/generator';
import { compileProject } from 'tools/project';
import { afterAll, expect, test } from 'vitest';
import { bootEntrant } from '../src/boot/entrant.js';
import { boot } from '../src/boot/process.js';
import { buildProgram, runProgram } from '../src/programs.js';
import { WORK_DIRECTORY, Workshop } from '../src/workshop.js';

mkdirSync(WORK_DIRECTORY, { recursive: true });
const workshop = new Workshop(mkdtempSync(join(WORK_DIRECTORY, 'test-')));
const options = { beans: 40, unused: 0.25 };
afterAll(() => rmSync(workshop.directory, { recursive: true }));

test.each(Object.values(flavours))('$name compiles, and answers as the graph says', async (flavour) => {
  const { app, directory } = workshop.app(flavour, options);
  compileProject(directory);

  for (const question of ['all', 'few'] as const) {
    const { answer } = await boot(directory, question);
    expect(answer).toEqual(expectedAnswer(app, flavour, question));
  }
});

test('an app that is wired differently is rejected', async () => {
  const flavour = flavours['no-container'];
  const run = await bootEntrant({ name: 'cheat', flavour, pace: 1 }, 'all', { ...options, seed: 2 }).prepare(
    workshop,
  );
  const main = join(workshop.app(flavour, { ...options, seed: 2 }).directory, 'dist/main.js');
  writeFileSync(main, readFileSync(main, 'utf8').replace('() => catalog', '() => billing'));

  await expect(run()).rejects.toThrow('cheat did other work');
});

test('a lookup that should make a new object, and does not, is rejected', () => {
  const source = `import { measureGraph } from './harness.js';
const made = {};
try { measureGraph([() => made], 1, 'transient'); } catch (error: any) { console.log(JSON.stringify(error.code)); }`;

  expect(runProgram(buildProgram(workshop, 'cheat', source), [], { HARNESS_MS: '1' })).toBe('ERR_ASSERTION');
});

test('a later invocation reuses a project, until its source changes', () => {
  const build = (text: string): string =>
    new Workshop(workshop.directory).program('kept', { 'main.ts': text });
  const marker = join(build('export const a = 1;'), 'marker');
  writeFileSync(marker, '');

  build('export const a = 1;');
  expect(existsSync(marker)).toBe(true);
  build('export const a = 2;');
  expect(existsSync(marker)).toBe(false);
});

test('peak memory is the app’s own, however large the process that starts it', async () => {
  const ballast = Buffer.alloc(200 * 2 ** 20, 1);
  const { peakBytes } = await boot(workshop.app(flavours['no-container'], options).directory, 'all');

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
