import { buildProgram, runProgram } from '../programs.js';
import type { Scale } from '../scale.js';
import type { Entrant } from '../scenario.js';

interface Micro {
  readonly name: string;
  /** A file of `programs/`, or a name for `source`. */
  readonly program: string;
  readonly source?: string;
  /** The program's argument. */
  readonly variant?: string;
}

/** The milliseconds for which the harness warms up, and then again measures. */
export function harnessTime({ tiny }: Scale): number {
  return tiny ? 5 : 150;
}

export function microEntrant(scale: Scale, { name, program, source, variant = '' }: Micro): Entrant {
  return {
    name,
    seconds: 0.15 + harnessTime(scale) / 500,
    prepare(workshop) {
      const directory = buildProgram(workshop, program, source);
      return () => runProgram(directory, [variant], { HARNESS_MS: String(harnessTime(scale)) });
    },
  };
}
