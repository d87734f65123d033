// One measured run of the realistic app: it starts, answers each route once, and ends.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { childEnvironment, type Variables } from '../child-environment.js';
import type { Sample } from '../scenario.js';
import type { Project } from './project.js';

export const START_CPU = 'CPU ms to listen';
export const START_MEMORY = 'MiB';
export const FIRST_REQUEST = 'first request, ms';
export const TOTAL_CPU = 'CPU ms, all routes';

/** A line that the app prints. Only the first has the port. */
interface Usage {
  readonly cpuMicroseconds: number;
  readonly residentBytes: number;
  readonly port?: number;
}

export async function runServer(project: Project, script: string, env?: Variables): Promise<Sample> {
  const child = spawn(project.node, [script], {
    cwd: project.directory,
    env: childEnvironment(env),
    stdio: ['ignore', 'pipe', 'inherit'],
    timeout: 60_000,
  });
  const closed = once(child, 'close');
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const readUsage = async (): Promise<Usage> => {
    const line = await lines.next();
    if (line.done) throw new Error(`${script} in ${project.directory} ended early.`);
    return JSON.parse(line.value) as Usage;
  };

  try {
    const listening = await readUsage();
    const answers: string[] = [];
    const times: number[] = [];
    for (const route of project.routes) {
      const start = performance.now();
      const response = await fetch(`http://127.0.0.1:${listening.port}${route}`);
      answers.push(await response.text());
      times.push(performance.now() - start);
      if (!response.ok) throw new Error(`${script} answered ${route} with ${answers.at(-1)}`);
    }
    child.kill('SIGUSR2');
    const used = await readUsage();
    // Node writes its compile cache as the process ends.
    await closed;
    const metrics = {
      [START_CPU]: listening.cpuMicroseconds / 1000,
      [START_MEMORY]: listening.residentBytes / 2 ** 20,
      [FIRST_REQUEST]: times[1] ?? NaN,
      [TOTAL_CPU]: used.cpuMicroseconds / 1000,
    };
    return { metrics, work: answers };
  } finally {
    child.kill('SIGKILL');
  }
}
