import { join } from 'node:path';
import { NO_STORED_PLAN, type Variables } from '../child-environment.js';
import { buildProgram, runProgram } from '../programs.js';
import type { Entrant, Sample } from '../scenario.js';
import type { Subject } from './subjects.js';

interface Setting {
  readonly name: string;
  readonly env: Variables;
  /** A file of `programs/` that boots the project named by its argument. */
  readonly program: string;
  readonly index: 'warm' | 'none';
  readonly seconds: number;
}

export function sweepEntrant(subject: Subject, { name, env, program, index, seconds }: Setting): Entrant {
  return {
    name,
    seconds,
    prepare(workshop) {
      const directory = buildProgram(workshop, program);
      const root = subject.root(workshop);
      // Kept apart from the project, whose own index other scenarios depend on.
      const cache =
        index === 'warm' ? join(directory, 'indexes', subject.label.replace(/\W/g, '-')) : 'false';
      const run = (): Sample =>
        runProgram(directory, [root], { ...env, ...NO_STORED_PLAN, SINTER_DISCOVERY_CACHE: cache });
      if (index === 'warm') run();
      return run;
    },
  };
}
