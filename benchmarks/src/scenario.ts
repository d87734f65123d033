import type { Scale } from './scale.js';
import type { Workshop } from './workshop.js';

export interface Scenario {
  readonly name: string;
  readonly title: string;
  /** What is measured and how, for the page. It must hold whatever the figures are. */
  readonly about: string;
  /** Whether `--beans` sets its size. */
  readonly sized?: true;
  trials(scale: Scale): Trial[];
}

/** One table: entrants that take turns at the same work. */
export interface Trial {
  readonly label: string;
  readonly runs: number;
  readonly entrants: readonly Entrant[];
  readonly targets: readonly Target[];
}

/** One row of a table: something that can be run again and again. */
export interface Entrant {
  readonly name: string;
  /** A rough guess at one run, only for the estimate of the total time. */
  readonly seconds: number;
  /** Does all the set-up that is not measured, and returns one measured run. A run that did the wrong work throws. */
  prepare(workshop: Workshop): Run | Promise<Run>;
}

export type Run = () => Sample | Promise<Sample>;

export interface Sample {
  /** By unit, such as `ms`. The first is charted. */
  readonly metrics: Readonly<Record<string, number>>;
  /** An account of the work done, which must be the same for all of a trial's entrants. */
  readonly work?: unknown;
  /** Kept in the JSON, to explain a figure. */
  readonly details?: unknown;
}

export interface Target {
  readonly metric: string;
  readonly of: string;
  /** The target must hold against each, so the hardest is reported. */
  readonly against: readonly string[];
  /** `at most` and `at least` bound `of / against`, `faster by` its inverse, and `over by` the difference. */
  readonly rule: 'at most' | 'at least' | 'faster by' | 'over by';
  readonly bound: number;
}
