import type { Workshop } from './workshop.js';

/** One row of a table: something that can be run again and again. */
export interface Entrant {
  readonly name: string;
  /** Does all the set-up that is not measured, and returns one measured run. A run that did other work than the rest throws. */
  prepare(workshop: Workshop): () => Promise<Sample>;
}

export interface Sample {
  /** By unit, such as `ms`. Less is better. */
  readonly metrics: Readonly<Record<string, number>>;
  /** Kept in the JSON, to explain a figure. */
  readonly details?: unknown;
}

/** A bound on the ratio of two entrants' medians. */
export type Target = {
  readonly metric: string;
  readonly numerator: string;
  readonly denominator: string;
  /** The size of app for which the bound is set. At other sizes the ratio gets no verdict. */
  readonly beans: number;
} & ({ readonly atMost: number } | { readonly atLeast: number });

export interface Scenario {
  readonly name: string;
  readonly title: string;
  readonly entrants: readonly Entrant[];
  readonly targets: readonly Target[];
}
