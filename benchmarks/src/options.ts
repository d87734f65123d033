import { parseArgs } from 'node:util';
import { FULL, TINY, type Scale } from './scale.js';
import type { Scenario, Trial } from './scenario.js';
import { scenarios } from './scenarios/index.js';

export interface Options {
  readonly action: 'measure' | 'prepare' | 'estimate' | 'page';
  /** Whether the results are the published ones, or a draft in `benchmarks/.work/`. */
  readonly publish: boolean;
  readonly plan: readonly { readonly scenario: Scenario; readonly trials: readonly Trial[] }[];
}

const SCENARIOS = scenarios.map(({ name }) => name);

export const USAGE = `Usage: npm run bench -- [options]

  --scenarios <a,b>  measure only these, and keep the results of the rest:
                     ${SCENARIOS.join(', ')}
  --runs <count>     runs of each entrant (9; 21 of short ones, 5 in real-app, 3 at the largest sizes)
  --everyone         enter all peers at 20,000 beans too
  --estimate         only say how long it would take
  --prepare          only generate and compile the apps
  --page             only write the pages and the README's figures from benchmarks/results.json

These write to benchmarks/.work/draft/, and leave the published results alone:

  --tiny             every scenario at a size that only shows that it works
  --beans <a,b>      the boot scenarios at these sizes (5000,500,20000)
  --only <a,b>       only these entrants, as the tables name them
  --draft            nothing else changes`;

export function parseOptions(args: string[]): Options {
  const [text, flag] = [{ type: 'string' }, { type: 'boolean' }] as const;
  const { values } = parseArgs({
    args,
    options: {
      scenarios: text,
      runs: text,
      beans: text,
      only: text,
      everyone: flag,
      estimate: flag,
      prepare: flag,
      page: flag,
      tiny: flag,
      draft: flag,
    },
  });
  const base = values.tiny ? TINY : FULL;
  const scale: Scale = {
    ...base,
    beans: values.beans?.split(',').map((size) => wholeNumber('beans', size)) ?? base.beans,
    runs: values.runs === undefined ? base.runs : wholeNumber('runs', values.runs),
    everyone: values.everyone ?? base.everyone,
  };
  const wanted = namesFrom('scenarios', values.scenarios, SCENARIOS);
  const whole = scenarios
    .filter(({ name, sized }) => wanted?.includes(name) ?? (sized || values.beans === undefined))
    .map((scenario) => ({ scenario, trials: scenario.trials(scale) }));

  const entrants = whole.flatMap(({ trials }) => trials.flatMap((trial) => trial.entrants));
  const only = namesFrom(
    'only',
    values.only,
    entrants.map(({ name }) => name),
  );
  const narrow = (trial: Trial): Trial[] => {
    const kept = trial.entrants.filter(({ name }) => only?.includes(name) ?? true);
    return kept.length > 0 ? [{ ...trial, entrants: kept }] : [];
  };

  const actions = (['page', 'estimate', 'prepare'] as const).filter((action) => values[action]);
  if (actions.length > 1) throw new Error(`Choose one of --${actions.join(' and --')}.`);
  return {
    action: actions[0] ?? 'measure',
    publish: !(values.tiny || values.draft || values.beans || only),
    plan: whole
      .map(({ scenario, trials }) => ({ scenario, trials: trials.flatMap(narrow) }))
      .filter(({ trials }) => trials.length > 0),
  };
}

function wholeNumber(flag: string, text: string): number {
  if (/^\d+$/.test(text) && Number(text) >= 1) return Number(text);
  throw new Error(`--${flag} must be a whole number from 1, not "${text}".`);
}

function namesFrom(flag: string, text: string | undefined, known: readonly string[]): string[] | undefined {
  const names = text?.split(',');
  const unknown = names?.find((name) => !known.includes(name));
  if (unknown === undefined) return names;
  throw new Error(`--${flag} does not know "${unknown}". It knows ${[...new Set(known)].join(', ')}.`);
}
