import { isDeepStrictEqual } from 'node:util';
import { expectedAnswer, type AppOptions, type Flavour, type Question } from 'tools/generator';
import type { Entrant, Sample } from '../scenario.js';
import type { BuiltApp, Workshop } from '../workshop.js';
import { boot, type Boot, type Launch } from './process.js';

/** A container, and the state in which its app is started. */
export interface Contender extends Launch {
  readonly name: string;
  readonly flavour: Flavour;
  /** A rough guess at the seconds that 5,000 beans take, for the estimate. */
  readonly pace: number;
  /** Runs once, before any boot. */
  setUp?(built: BuiltApp): Promise<void> | void;
  /** Runs before each boot, off the clock. */
  before?(built: BuiltApp): void;
  /** Throws if the boot was not of the kind that the name claims. */
  verify?(boot: Boot): void;
}

/** Returns a function that boots the app, and checks its answer against the app's graph. */
export async function prepareBoot(
  workshop: Workshop,
  contender: Contender,
  question: Question,
  options: AppOptions,
): Promise<() => Promise<Boot>> {
  const built = workshop.app(contender.flavour, options);
  const expected = expectedAnswer(built.app, contender.flavour, question);
  await contender.setUp?.(built);
  return async () => {
    contender.before?.(built);
    const result = await boot(built.directory, question, contender);
    if (!isDeepStrictEqual(result.answer, expected)) {
      throw new Error(
        `${contender.name} did other work: ${JSON.stringify(result.answer)}, not ${JSON.stringify(expected)}.`,
      );
    }
    contender.verify?.(result);
    return result;
  };
}

/** Measures a whole process up to its answer. */
export function bootEntrant(contender: Contender, question: Question, options: AppOptions): Entrant {
  return {
    name: contender.name,
    seconds: 0.15 + (contender.pace * options.beans) / 5000,
    async prepare(workshop) {
      const run = await prepareBoot(workshop, contender, question, options);
      return async () => sampleOf(await run());
    },
  };
}

export const MIB = 2 ** 20;

export function sampleOf({ milliseconds, peakBytes, retainedBytes, report }: Boot): Sample {
  const retained: Sample['metrics'] =
    retainedBytes === undefined ? {} : { 'retained MiB': retainedBytes / MIB };
  return { metrics: { ...retained, ms: milliseconds, 'peak MiB': peakBytes / MIB }, details: report };
}

/** The same, with a full collection at the end to show the retained heap. */
export function collecting<T extends Launch>(launch: T): T {
  return { ...launch, command: ['--expose-gc', 'dist/main.js'] };
}
