import { fork } from 'node:child_process';
import { once } from 'node:events';
import autocannon from 'autocannon';
import type { Reading } from '../../programs/server-meter.js';
import { childEnvironment } from '../child-environment.js';
import { buildProgram } from '../programs.js';
import type { Entrant, Sample } from '../scenario.js';
import type { Workshop } from '../workshop.js';

export const THROUGHPUT = 'requests per CPU second';

/** Starts a server on loopback, loads it for `seconds` to warm it up, and then measures it for as long. */
export function serverEntrant(
  name: string,
  seconds: number,
  build = (workshop: Workshop): string => buildProgram(workshop, `http-${name}`),
): Entrant {
  return {
    name,
    seconds: 0.6 + 2 * seconds,
    prepare(workshop) {
      const directory = build(workshop);
      return () => measure(name, directory, seconds);
    },
  };
}

async function measure(name: string, directory: string, seconds: number): Promise<Sample> {
  const env = childEnvironment({ NODE_ENV: 'production' });
  const server = fork('dist/main.js', { cwd: directory, env, execArgv: [], timeout: 60_000 });
  const exited = once(server, 'exit');
  const next = async (): Promise<unknown> => {
    const message = await Promise.race([once(server, 'message'), exited.then(() => undefined)]);
    if (!message) throw new Error(`The ${name} server ended early.`);
    return message[0];
  };
  try {
    const url = `http://127.0.0.1:${(await next()) as number}/`;
    const load = async (options: Partial<autocannon.Options>): Promise<Reading> => {
      const { errors, non2xx, mismatches } = await autocannon({
        url,
        connections: 32,
        sampleInt: 50,
        expectBody: '{"total":6}',
        ...options,
      });
      if (errors + non2xx + mismatches > 0) {
        throw new Error(`${name} gave ${errors} errors, ${non2xx} failures and ${mismatches} wrong bodies.`);
      }
      server.send('read');
      return (await next()) as Reading;
    };
    await load({ duration: seconds });
    const { requests, instances, cpuSeconds } = await load({ duration: seconds });
    if (requests === 0 || instances !== 3 * requests) {
      throw new Error(`${name} did other work: ${instances} objects for ${requests} requests.`);
    }
    return { metrics: { [THROUGHPUT]: requests / cpuSeconds }, details: { requests, cpuSeconds } };
  } finally {
    server.kill();
    await exited;
  }
}
