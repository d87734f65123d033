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
  /** It has many functions, each of which takes time to become hot. */
  readonly many?: boolean;
}

/** The milliseconds for which the harness warms up, and then again measures. */
export function harnessTime({ tiny }: Scale): number {
  return tiny ? 5 : 150;
}

export function microEntrant(scale: Scale, { name, program, source, variant = '', many }: Micro): Entrant {
  const milliseconds = harnessTime(scale) * (many ? 3 : 1);
  return {
    name,
    seconds: 0.15 + milliseconds / 500,
    prepare(workshop) {
      const directory = buildProgram(workshop, program, source);
      return () => runProgram(directory, [variant], { HARNESS_MS: String(milliseconds) });
    },
  };
}
