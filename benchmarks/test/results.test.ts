import { expect, test } from 'vitest';
import { describeEnvironment } from '../src/environment.js';
import { parseOptions } from '../src/options.js';
import { DETAILS, renderPages } from '../src/page/page.js';
import { runRounds, type Row } from '../src/rounds.js';
import type { Entrant, Sample, Target } from '../src/scenario.js';
import { judge } from '../src/verdicts.js';
import { Workshop } from '../src/workshop.js';

const entrant = (name: string, run: () => Sample): Entrant => ({ name, seconds: 0, prepare: () => run });
const rounds = (...entrants: Entrant[]) => runRounds({ entrants, runs: 2 }, new Workshop(), () => {});

const rows: Row[] = [
  { name: 'ours', metrics: { ms: [100, 200, 400] } },
  { name: 'close', metrics: { ms: [200, 100, 800] } },
  { name: 'far', metrics: { ms: [1000, 2000, 4000] } },
];
const target: Target = { metric: 'ms', of: 'ours', against: ['far', 'close'], rule: 'faster by', bound: 3 };

test('rounds rotate', async () => {
  let clock = 0;
  const tick = () => ({ metrics: { ms: clock++ } });

  const measured = await rounds(entrant('a', tick), entrant('b', tick));

  expect(measured.map(({ metrics }) => metrics['ms'])).toEqual([
    [0, 3],
    [1, 2],
  ]);
});

test('entrants must agree on the work that they did', async () => {
  const doing = (work: number) => () => ({ metrics: { ms: 1 }, work });

  await expect(rounds(entrant('a', doing(3)), entrant('b', doing(2)))).rejects.toThrow('b did other work');
});

test.each([
  ['faster by', 2, 2, true],
  ['faster by', 3, 2, false],
  ['at most', 0.4, 0.5, false],
  ['over by', 0, -100, true],
] as const)('"%s %d" is judged round by round, against the hardest rival', (rule, bound, median, met) => {
  expect(judge([{ ...target, rule, bound }], rows)).toMatchObject([
    { rival: 'close', measured: { median }, met },
  ]);
});

test('a target is not judged unless all its entrants ran', () => {
  expect(judge([target], rows.slice(0, 2))).toEqual([]);
});

test('the page shows a miss, a chart, and what was not measured', () => {
  const trials = [{ label: '5,000 beans', runs: 3, targets: [target], rows }];

  const files = renderPages({ 'boot-all': { environment: describeEnvironment(), trials } });

  expect(files[DETAILS]).toContain('meets 0 of these 1 targets and misses 1');
  expect(files[DETAILS]).toMatch(/ours over close \(best of 2\) +\| ≥ 3 +\| 2 \(0.5–2\) +\| \*\*missed\*\*/);
  expect(files[DETAILS]).toContain('Not measured: run `npm run bench -- --scenarios http`');
  expect(files['benchmarks/charts/boot-all-5000-beans.svg']).toContain('>close</text>');
});

test.each([
  [[50, 60], 'faster in every round on 500 files'],
  [[150, 160], 'slower in every round'],
  [[50, 160], 'no clear difference on 500 files'],
])('what the page says of threads follows from the data: %j', (times, finding) => {
  const rows = [
    { name: 'NONE', metrics: { 'scan ms': [100, 100], threads: [0, 0] } },
    { name: 'FIXED-2', metrics: { 'scan ms': times, threads: [2, 2] } },
  ];
  const trials = [{ label: '500 files', runs: 2, targets: [], rows }];

  expect(renderPages({ pool: { environment: describeEnvironment(), trials } })[DETAILS]).toContain(finding);
});

test('only whole scenarios at their real sizes are published', () => {
  const publishes = (flags: string) => parseOptions(flags.split(' ')).publish;

  expect(publishes('--scenarios http')).toBe(true);
  expect(['--tiny', '--beans 40 --runs 1', '--only nestjs', '--draft'].filter(publishes)).toEqual([]);
});

test('flags choose entrants, and mistakes in them are named', () => {
  expect(parseOptions(['--only', 'sinter-cold']).plan.map(({ scenario }) => scenario.name)).toEqual([
    'boot-all',
  ]);
  expect(() => parseOptions(['--only', 'spring'])).toThrow('--only does not know "spring"');
  expect(() => parseOptions(['--runs', '0'])).toThrow('--runs must be a whole number from 1');
});
