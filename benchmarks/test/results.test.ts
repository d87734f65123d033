import { afterAll, expect, test } from 'vitest';
import { formatScenario } from '../src/markdown.js';
import { parseOptions } from '../src/options.js';
import { runRounds, type Row } from '../src/rounds.js';
import type { Entrant, Target } from '../src/scenario.js';
import { summarise } from '../src/statistics.js';
import { judge } from '../src/verdicts.js';
import { Workshop } from '../src/workshop.js';

const workshop = new Workshop({ beans: 1 });
afterAll(() => workshop.remove());

const rows: Row[] = [
  { name: 'fast', metrics: { ms: summarise([110, 90, 100]) } },
  { name: 'slow', metrics: { ms: summarise([1000, 200, 400, 90]) } },
];
const ratio = { metric: 'ms', numerator: 'slow', denominator: 'fast', beans: 5000 };
const targets: Target[] = [
  { ...ratio, atLeast: 2 },
  { ...ratio, atMost: 1.25 },
];

test('rounds rotate, and the warm-up is dropped', async () => {
  let clock = 0;
  const entrant = (name: string): Entrant => ({
    name,
    prepare: () => () => Promise.resolve({ metrics: { ms: clock++ } }),
  });

  const [a, b] = await runRounds([entrant('a'), entrant('b')], workshop, 2, () => {});

  expect(a?.metrics['ms']?.values).toEqual([3, 4]);
  expect(b?.metrics['ms']?.values).toEqual([2, 5]);
});

test('the table shows medians, spread and verdicts', () => {
  expect(formatScenario('Boot', rows, judge(targets, rows, 5000))).toBe(`### Boot

|      | median ms | min-max |
| ---- | --------: | ------: |
| fast |       100 |  90-110 |
| slow |       300 | 90-1000 |

- slow / fast, ms: 3.00 (target at 5000 beans: at least 2): **met**
- slow / fast, ms: 3.00 (target at 5000 beans: at most 1.25): **missed**
`);
});

test('a target is judged only at its own size, and only if both sides ran', () => {
  expect(judge(targets, rows, 50).map(({ outcome }) => outcome)).toEqual(['other size', 'other size']);
  expect(judge(targets, rows.slice(1), 5000)).toEqual([]);
});

test('flags choose entrants, and mistakes in them are named', () => {
  const { scenarios } = parseOptions(['--only', 'sinter-cold']);

  expect(scenarios.map(({ name, entrants }) => [name, entrants.length])).toEqual([['boot-all', 1]]);
  expect(() => parseOptions(['--only', 'spring'])).toThrow('--only does not know "spring"');
  expect(() => parseOptions(['--runs', '0'])).toThrow('--runs must be a whole number from 1');
});
