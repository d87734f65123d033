import * as sinter from 'sinter-di';
import { expect, test } from 'vitest';
import { boot } from '../../../tools/fixture/index.js';
import { BUILT_IN_ANNOTATIONS } from '../../model/src/built-in-annotations.js';
import { BUILT_IN_BEANS } from '../../model/src/built-in-beans.js';

test('sinter-di exports each annotation of the table', () => {
  expect(Object.keys(sinter)).toEqual(expect.arrayContaining(Object.keys(BUILT_IN_ANNOTATIONS)));
});

test('each built-in bean of the table can be injected, and only Container gives the container', async () => {
  const rows = Object.entries(BUILT_IN_BEANS).filter(([, row]) => !row.injectedOnly);
  const fields = rows.map(([name, row]) => `@Inject of${name}: ${name}${row.wrapsType ? '<Clock>' : ''};`);
  const { container, Desk } = await boot(`
    @Singleton export class Clock {}
    @Dependent export class Holder { ${fields.join(' ')} }
    @Singleton export class Desk { constructor(readonly holder: Holder) {} }`);
  const { holder } = container.get(Desk);
  const names = rows.map(([name]) => name);
  expect(names.filter((name) => holder[`of${name}`] === undefined)).toEqual([]);
  expect(names.filter((name) => holder[`of${name}`] === container)).toEqual(['Container']);
});
