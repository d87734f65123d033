import type { Problem } from '#model';
import { createContainer, type Configuration, type Container } from '#boot';
import { inspectProject } from '../inspection.js';
import { problemsOf } from '../problems.js';
import { answer } from '../subprocess.js';

export interface Trial {
  readonly root: string;
  readonly configuration: Configuration;
  /** A real boot. Otherwise it stops before any bean's module is loaded. */
  readonly runs: boolean;
}

export interface Timing {
  readonly milliseconds: number;
  readonly problems: readonly Problem[];
}

let container: Container | undefined;

async function time({ root, configuration, runs }: Trial): Promise<Timing> {
  const startedAt = performance.now();
  let problems: readonly Problem[] = [];
  try {
    if (runs) container = await createContainer({ ...configuration, root });
    else ({ problems } = await inspectProject(root, configuration));
  } catch (error) {
    problems = problemsOf(error);
  }
  return { milliseconds: performance.now() - startedAt, problems };
}

void answer(time, () => container?.close());
