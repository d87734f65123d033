import { isDeepStrictEqual } from 'node:util';
import type { Run, Sample, Trial } from './scenario.js';
import type { Workshop } from './workshop.js';

export interface Row {
  readonly name: string;
  /** By unit, a value for each round. */
  readonly metrics: Readonly<Record<string, readonly number[]>>;
  /** From the last run. */
  readonly details?: unknown;
}

/** Runs every entrant once a round, in a rotating order, so that a change in the machine's speed reaches all alike. */
export async function runRounds(
  { entrants, runs }: Pick<Trial, 'entrants' | 'runs'>,
  workshop: Workshop,
  progress: (message: string) => void,
): Promise<Row[]> {
  const lanes: { name: string; run: Run; samples: Sample[] }[] = [];
  progress('preparing');
  for (const entrant of entrants) {
    lanes.push({ name: entrant.name, run: await entrant.prepare(workshop), samples: [] });
  }

  let agreed: unknown;
  for (let round = 0; round < runs; round++) {
    progress(`round ${round + 1} of ${runs}`);
    const first = round % lanes.length;
    for (const { name, run, samples } of [...lanes.slice(first), ...lanes.slice(0, first)]) {
      const sample = await run();
      agreed ??= sample.work;
      if (!isDeepStrictEqual(sample.work, agreed)) {
        throw new Error(
          `${name} did other work: ${JSON.stringify(sample.work)}, not ${JSON.stringify(agreed)}.`,
        );
      }
      samples.push(sample);
    }
  }
  return lanes.map(({ name, samples }) => ({
    name,
    metrics: byUnit(samples),
    details: samples.at(-1)?.details,
  }));
}

function byUnit(samples: readonly Sample[]): Record<string, number[]> {
  const metrics: Record<string, number[]> = {};
  for (const [unit, value] of samples.flatMap((sample) => Object.entries(sample.metrics))) {
    if (!Number.isFinite(value)) throw new Error(`A run gave ${value} for ${unit}.`);
    (metrics[unit] ??= []).push(Number(value.toPrecision(5)));
  }
  return metrics;
}
