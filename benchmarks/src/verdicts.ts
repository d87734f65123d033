import type { Row } from './rounds.js';
import type { Target } from './scenario.js';
import { summarise, type Summary } from './statistics.js';

export interface Verdict {
  readonly target: Target;
  /** The hardest of those that the target is set against. */
  readonly rival: string;
  /** Of the comparisons within each round. */
  readonly measured: Summary;
  readonly met: boolean;
  readonly roundsMet: number;
}

/** Leaves out a target unless all its entrants ran: the missing one might have been the hardest. */
export function judge(targets: readonly Target[], rows: readonly Row[]): Verdict[] {
  return targets.flatMap((target) => {
    const { metric, of, against, rule, bound } = target;
    const valuesOf = (name: string): readonly number[] =>
      rows.find((row) => row.name === name)?.metrics[metric] ?? [];
    if ([of, ...against].some((name) => valuesOf(name).length === 0)) return [];

    const margin = (value: number): number =>
      rule === 'at most' || rule === 'over by' ? bound - value : value - bound;
    const verdicts = against.map((rival): Verdict => {
      const values = valuesOf(of).map((ours, round) => compare(rule, ours, valuesOf(rival)[round] ?? NaN));
      const measured = summarise(values);
      const roundsMet = values.filter((value) => margin(value) >= 0).length;
      return { target, rival, measured, met: margin(measured.median) >= 0, roundsMet };
    });
    return verdicts.toSorted((a, b) => margin(a.measured.median) - margin(b.measured.median)).slice(0, 1);
  });
}

function compare(rule: Target['rule'], ours: number, theirs: number): number {
  if (rule === 'over by') return ours - theirs;
  return rule === 'faster by' ? theirs / ours : ours / theirs;
}
