import { describe, expect, test } from 'vitest';
import {
  beansOf,
  expectedAnswer,
  flavours,
  planApp,
  reachableFrom,
  renderApp,
} from '../src/generator/index.js';

describe('the graph', () => {
  test.each([
    { beans: 1, unused: 0, reached: 1 },
    { beans: 20, unused: 0.99, reached: 1 },
    { beans: 20, unused: 0, reached: 20 },
    { beans: 333, unused: 0.5, reached: 166 },
    { beans: 2000, unused: 0.8, reached: 400 },
  ])('of $beans beans with $unused unused has $reached in reach', ({ beans, unused, reached }) => {
    const app = planApp({ beans, unused });

    expect(new Set(beansOf(app).map(({ name }) => name)).size).toBe(beans);
    expect(reachableFrom(app.questions.all).size).toBe(reached);
  });

  test('has no cycles, among beans or among features', () => {
    const seen = new Set<unknown>();
    for (const bean of beansOf(planApp({ beans: 500, unused: 0.3 }))) {
      expect(bean.dependencies.every((dependency) => seen.has(dependency))).toBe(true);
      seen.add(bean);
    }
  });

  test.each([1, 2, 3])('has a question that touches about 4%% of it (seed %i)', (seed) => {
    const touched = reachableFrom(planApp({ beans: 5000, seed }).questions.few).size;

    expect(Math.abs(touched - 200)).toBeLessThan(15);
  });

  test.each([{ beans: 0 }, { beans: 2.5 }, { beans: 9, unused: 1 }, { beans: 9, interfaces: NaN }])(
    'cannot be made from %o',
    (options) => expect(() => planApp(options)).toThrow(RangeError),
  );
});

describe('the source', () => {
  test('depends on the seed and on nothing else', () => {
    const render = (seed: number): object => renderApp(planApp({ beans: 60, seed }), flavours.sinter);

    expect(render(7)).toEqual(render(7));
    expect(render(7)).not.toEqual(render(8));
  });

  test('has one bean to a file, of about 50 lines, and the chosen share behind interfaces', () => {
    const files = Object.values(renderApp(planApp({ beans: 1000, interfaces: 0.25 }), flavours.sinter));
    const beans = files.filter((text) => text.includes('@ApplicationScoped'));

    expect(beans).toHaveLength(1000);
    expect(beans.join('').split('\n').length / 1000).toBeCloseTo(50, -1);
    expect(beans.filter((text) => text.includes(' implements ')).length / 1000).toBeCloseTo(0.25, 1);
  });
});

test('only a container that creates everything is expected to create unused beans', () => {
  const app = planApp({ beans: 100, unused: 0.4 });

  expect(expectedAnswer(app, flavours.sinter, 'all')).toMatchObject({ touched: 60, instances: 60 });
  expect(expectedAnswer(app, flavours.nestjs, 'all')).toMatchObject({ touched: 60, instances: 100 });
});
