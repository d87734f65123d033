import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { describeEnvironment } from '../src/environment.js';
import { REPOSITORY } from '../src/node.js';
import { COMPARISONS } from '../src/page/comparisons.js';
import { DETAILS, PAGE, renderPages } from '../src/page/page.js';
import { publicAppsSection } from '../src/page/public-apps.js';
import { README, withFigures } from '../src/page/readme.js';
import { START_CPU } from '../src/real-app/server.js';
import { readResults } from '../src/results.js';
import { FULL } from '../src/scale.js';
import { scenarios } from '../src/scenarios/index.js';

const read = (path: string): string => readFileSync(join(REPOSITORY, path), 'utf8');
const withoutPadding = (text = ''): string => text.replace(/ +/g, ' ').replace(/-+/g, '-');

test('the published figures are current (npm run bench -- --page writes them)', () => {
  const results = readResults(join(REPOSITORY, 'benchmarks/results.json'));
  const files: Record<string, string> = {
    ...renderPages(results),
    [README]: withFigures(read(README), results),
  };

  for (const path of [README, PAGE, DETAILS])
    expect(withoutPadding(read(path))).toBe(withoutPadding(files[path]));
});

test.each(COMPARISONS)('a comparison names entrants of its scenario: $entrants', (comparison) => {
  const trial = scenarios.find(({ name }) => name === comparison.scenario)?.trials(FULL)[comparison.trial];

  expect(trial?.entrants.map(({ name }) => name)).toEqual(expect.arrayContaining([...comparison.entrants]));
});

test('the realistic app shows its wins and its losses, once it has been measured', () => {
  const rows = Object.entries({ tsc: 900, 'esbuild-cached': 200, 'sinter-defer-warm-up': 300 }).map(
    ([name, time]) => ({ name, metrics: { [START_CPU]: [time] } }),
  );
  const trials = [{ label: 'NestJS', runs: 1, targets: [], rows }];
  const results = { 'real-app': { environment: describeEnvironment(), trials } };

  expect(renderPages({})[PAGE]).toContain('Not measured: run `npm run bench -- --scenarios real-app`');
  for (const text of [renderPages(results)[PAGE], withFigures(read(README), results)]) {
    expect(text).toMatch(/tsc's output +\| 3.0 times as fast/);
    expect(text).toMatch(/esbuild bundle.*1.5 times as slow/);
  }
});

test("a public app's builds are compared with its first", () => {
  const builds = [
    { name: 'before', cpuMs: 1000, memoryMiB: 200 },
    { name: 'unknown', cpuMs: null, memoryMiB: null },
    { name: 'after', cpuMs: 400, memoryMiB: 100 },
  ];

  const section = publicAppsSection({ conditions: '', apps: [{ repository: 'a/b', commit: '', builds }] });

  expect(section).toMatch(/after +\| +400 \| +2.50 \| 100/);
  expect(section).not.toContain('unknown');
});
