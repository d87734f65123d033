import type { Samples } from './measure.js';
import type { Changes, Variant } from './variants.js';

/** Fewer say too little about the noise. */
export const MIN_ROUNDS = 5;
/** Samples that agree by chance must not make a tiny difference look real. */
const MIN_NOISE = 0.03;

/** Milliseconds. */
export interface Comparison {
  readonly median: number;
  /** Over the current settings. Negative for a loss. */
  readonly gain: number;
  readonly noise: number;
}

export interface Result extends Variant {
  readonly cold: Comparison;
  readonly warm: Comparison;
  readonly verdict: 'current' | 'faster' | 'slower' | 'mixed' | 'within noise' | 'too few rounds';
}

function quantile(samples: readonly number[], share: number): number {
  const sorted = samples.toSorted((a, b) => a - b);
  const at = (sorted.length - 1) * share;
  const below = sorted[Math.floor(at)]!;
  return below + (sorted[Math.ceil(at)]! - below) * (at % 1);
}

function compare(samples: readonly number[], current: readonly number[]): Comparison {
  const spread = (each: readonly number[]): number => quantile(each, 0.9) - quantile(each, 0.1);
  const median = quantile(samples, 0.5);
  const base = quantile(current, 0.5);
  return { median, gain: base - median, noise: Math.max(spread(samples), spread(current), base * MIN_NOISE) };
}

/** The first of `all` has the current settings. */
export function judge(all: readonly Samples[]): Result[] {
  const current = all[0]!;
  return all.map((samples) => {
    const cold = compare(samples.cold, current.cold);
    const warm = compare(samples.warm, current.warm);
    const verdictOf = (): Result['verdict'] => {
      if (samples === current) return 'current';
      if (samples.cold.length < MIN_ROUNDS) return 'too few rounds';
      const loses = [cold, warm].some(({ gain, noise }) => -gain > noise);
      if ([cold, warm].some(({ gain, noise }) => gain > noise)) return loses ? 'mixed' : 'faster';
      return loses ? 'slower' : 'within noise';
    };
    return { group: samples.group, changes: samples.changes, cold, warm, verdict: verdictOf() };
  });
}

/** The best of each group, among those that are clearly faster. */
export function recommend(results: readonly Result[]): Changes {
  const gain = ({ cold, warm }: Result): number => cold.gain + warm.gain;
  const ascending = results.filter(({ verdict }) => verdict === 'faster').sort((a, b) => gain(a) - gain(b));
  const best = new Map(ascending.map(({ group, changes }) => [group, changes]));
  return Object.assign({}, ...best.values()) as Changes;
}
