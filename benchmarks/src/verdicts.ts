import type { Row } from './rounds.js';
import type { Target } from './scenario.js';

export interface Verdict {
  readonly target: Target;
  readonly ratio: number;
  readonly outcome: 'met' | 'missed' | 'other size';
}

/** Leaves out the targets whose entrants did not run. */
export function judge(targets: readonly Target[], rows: readonly Row[], beans: number): Verdict[] {
  return targets.flatMap((target): Verdict[] => {
    const medianOf = (name: string): number | undefined =>
      rows.find((row) => row.name === name)?.metrics[target.metric]?.median;
    const [numerator, denominator] = [medianOf(target.numerator), medianOf(target.denominator)];
    if (numerator === undefined || denominator === undefined) return [];

    const ratio = numerator / denominator;
    if (beans !== target.beans) return [{ target, ratio, outcome: 'other size' }];
    const met = 'atMost' in target ? ratio <= target.atMost : ratio >= target.atLeast;
    return [{ target, ratio, outcome: met ? 'met' : 'missed' }];
  });
}
