import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { markOf } from '@sinter/api';
import { embedWiring, encodeIndex, forgetWiring, PlanFile, PortableIndex } from '@sinter/image';
import { expect, onTestFinished, test } from 'vitest';

test('a portable index gives back each part, and names one that was changed', () => {
  const text = encodeIndex('dist', { app: '{"found":2}', modules: '[{"file":"src/é.ts"}]' });
  expect(new PortableIndex('index', Buffer.from(text)).modules(false)).toEqual([{ file: 'src/é.ts' }]);
  const changed = new PortableIndex('index', Buffer.from(text.replace('"found":2', '"found":3')));
  expect(() => changed.app()).toThrow('its part "app" was changed or cut short');
});

test('the cache keeps a plan from its second offer on, for the same model and build only', () => {
  const cache = mkdtempSync(join(tmpdir(), 'sinter-image-'));
  onTestFinished(() => rmSync(cache, { recursive: true }));
  const read = (model, build) =>
    new PlanFile(cache, model, build, 'kind').read().map((plan) => plan.map(({ bytes }) => String(bytes)));
  const offer = () => new PlanFile(cache, 'model', 'build', 'kind').offer(() => [Buffer.from('beans')]);
  offer();
  expect(read('model', 'build')).toEqual([]);
  offer();
  expect([read('model', 'build'), read('other', 'build'), read('model', 'other')]).toEqual([
    [['beans']],
    [],
    [],
  ]);
});

test("the marks of a released plugin's bundle count, though it has a table of its own", () => {
  onTestFinished(forgetWiring);
  class Clock {}
  const marks = { ids: new WeakMap(), values: new Map() };
  embedWiring({ version: 1, project: {}, loaders: {}, marks });
  marks.ids.set(Clock, 'app:src/clock.ts#Clock');
  expect(markOf(Clock)).toBe('app:src/clock.ts#Clock');
});
