import { isDeepStrictEqual } from 'node:util';
import { expectedAnswer, type AppOptions, type Flavour, type Question } from 'tools/generator';
import type { Entrant } from '../scenario.js';
import { boot, type Boot } from './process.js';

/** A container, and the state in which its app is started. */
export interface Contender {
  readonly name: string;
  readonly flavour: Flavour;
  readonly env?: Readonly<Record<string, string>>;
  /** Runs before each boot, off the clock. */
  before?(directory: string): void | Promise<void>;
  /** Throws if the boot was not of the kind that the name claims. */
  verify?(boot: Boot): void;
}

/** Measures a whole process up to its answer, and checks that answer against the app's graph. */
export function bootEntrant(
  contender: Contender,
  question: Question,
  overrides?: Partial<AppOptions>,
): Entrant {
  const { name, flavour, env } = contender;
  return {
    name,
    prepare(workshop) {
      const { app, directory } = workshop.build(flavour, overrides);
      const expected = expectedAnswer(app, flavour, question);
      return async () => {
        await contender.before?.(directory);
        const result = await boot(directory, question, env);
        const { answer, milliseconds, peakBytes, report } = result;
        if (!isDeepStrictEqual(answer, expected)) {
          throw new Error(
            `${name} did other work: ${JSON.stringify(answer)}, not ${JSON.stringify(expected)}.`,
          );
        }
        contender.verify?.(result);
        return {
          metrics: { ms: milliseconds, 'peak MiB': peakBytes / 2 ** 20 },
          details: { answer, report },
        };
      };
    },
  };
}
