import { components, pathTo, reach } from '@sinter/resolution';
import fc from 'fast-check';
import { expect, test } from 'vitest';

const graphs = fc.array(fc.uniqueArray(fc.nat(11), { maxLength: 3 }), { minLength: 12, maxLength: 12 });

test('a component holds the beans that reach each other, and follows all that it uses', () => {
  const check = (edges) => {
    const beans = edges.map((_, index) => ({ index }));
    const next = ({ index }) => edges[index].map((to) => beans[to]);
    const found = components(beans, next);
    const placeOf = (bean) => found.findIndex((component) => component.includes(bean));
    for (const from of beans) {
      for (const to of reach([from], next).keys()) {
        expect(placeOf(to)).toBeLessThanOrEqual(placeOf(from));
        expect(placeOf(to) === placeOf(from)).toBe(reach([to], next).has(from));
      }
    }
  };
  fc.assert(fc.property(graphs, check), { seed: 12, numRuns: 100 });
});

test('the way to a bean is a shortest one', () => {
  const uses = { a: ['b', 'd'], b: ['c'], c: ['e'], d: ['e'], e: [] };
  expect(
    pathTo(
      'e',
      reach(['a'], (bean) => uses[bean]),
    ),
  ).toEqual(['a', 'd', 'e']);
});
