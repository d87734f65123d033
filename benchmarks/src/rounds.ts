import type { Entrant, Sample } from './scenario.js';
import { summarise, type Summary } from './statistics.js';
import type { Workshop } from './workshop.js';

export interface Row {
  readonly name: string;
  readonly metrics: Readonly<Record<string, Summary>>;
  /** From the last run. */
  readonly details?: unknown;
}

/**
 * Runs every entrant once a round, so that a change in the machine's speed reaches all alike. The order
 * rotates, and a first round that only fills the operating system's file cache is dropped.
 */
export async function runRounds(
  entrants: readonly Entrant[],
  workshop: Workshop,
  runs: number,
  progress: (message: string) => void,
): Promise<Row[]> {
  const lanes = entrants.map((entrant) => {
    progress(`preparing ${entrant.name}`);
    return { name: entrant.name, run: entrant.prepare(workshop), samples: [] as Sample[] };
  });

  for (let round = 0; round <= runs; round++) {
    const first = round % lanes.length;
    for (const { name, run, samples } of [...lanes.slice(first), ...lanes.slice(0, first)]) {
      progress(`${round === 0 ? 'warm-up' : `run ${round} of ${runs}`}: ${name}`);
      const sample = await run();
      if (round > 0) samples.push(sample);
    }
  }
  return lanes.map(({ name, samples }) => ({
    name,
    metrics: summariseEach(samples),
    details: samples.at(-1)?.details,
  }));
}

function summariseEach(samples: readonly Sample[]): Record<string, Summary> {
  const units = Object.keys(samples[0]?.metrics ?? {});
  return Object.fromEntries(
    units.map((unit) => [unit, summarise(samples.flatMap(({ metrics }) => metrics[unit] ?? []))]),
  );
}
