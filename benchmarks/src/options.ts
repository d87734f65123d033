import { join } from 'node:path';
import { parseArgs } from 'node:util';
import type { Scenario } from './scenario.js';
import { scenarios } from './scenarios/index.js';
import { WORK_DIRECTORY } from './workshop.js';

export interface Options {
  readonly beans: number;
  readonly runs: number;
  readonly seed: number;
  /** Each with only the entrants that were asked for. */
  readonly scenarios: readonly Scenario[];
  readonly json: string;
  readonly keep: boolean;
}

const ENTRANTS = [...new Set(scenarios.flatMap(({ entrants }) => entrants.map(({ name }) => name)))];
const SCENARIOS = scenarios.map(({ name }) => name);

export const USAGE = `Usage: npm run bench -- [options]

  --beans <count>      the size of the app (5000)
  --runs <count>       measured runs of each entrant (7)
  --seed <number>      (1)
  --scenarios <a,b>    ${SCENARIOS.join(', ')}
  --only <a,b>         ${ENTRANTS.join(', ')}
  --json <file>        where the results go (benchmarks/.work/results.json)
  --keep               leave the generated apps in benchmarks/.work/, to profile them`;

export function parseOptions(args: string[]): Options {
  const { values } = parseArgs({
    args,
    options: {
      beans: { type: 'string', default: '5000' },
      runs: { type: 'string', default: '7' },
      seed: { type: 'string', default: '1' },
      scenarios: { type: 'string' },
      only: { type: 'string' },
      json: { type: 'string', default: join(WORK_DIRECTORY, 'results.json') },
      keep: { type: 'boolean', default: false },
    },
  });
  const wantedScenarios = namesFrom('scenarios', values.scenarios, SCENARIOS);
  const wantedEntrants = namesFrom('only', values.only, ENTRANTS);
  const chosen = scenarios
    .filter(({ name }) => wantedScenarios.includes(name))
    .map((scenario) => ({
      ...scenario,
      entrants: scenario.entrants.filter(({ name }) => wantedEntrants.includes(name)),
    }))
    .filter(({ entrants }) => entrants.length > 0);
  if (chosen.length === 0) throw new Error('None of those entrants is in those scenarios.');

  return {
    beans: wholeNumber('beans', values.beans, 1),
    runs: wholeNumber('runs', values.runs, 1),
    seed: wholeNumber('seed', values.seed, 0),
    scenarios: chosen,
    json: values.json,
    keep: values.keep,
  };
}

function wholeNumber(flag: string, text: string, min: number): number {
  if (/^\d+$/.test(text) && Number(text) >= min) return Number(text);
  throw new Error(`--${flag} must be a whole number from ${min}, not "${text}".`);
}

function namesFrom(flag: string, text: string | undefined, known: readonly string[]): readonly string[] {
  const names = text?.split(',') ?? known;
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new Error(`--${flag} does not know "${unknown}".`);
  return names;
}
