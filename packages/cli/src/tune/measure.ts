import { mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { constants, tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { SinterError } from '#api';
import { deploymentError, type Settings } from '#boot';
import { ask } from '../subprocess.js';
import { endProgress, progress } from '../terminal.js';
import type { Timing, Trial } from './boot-process.js';
import { toConfiguration, variantsOf, type Changes, type Variant } from './variants.js';

/** Milliseconds, one for each complete round. */
export interface Samples extends Variant {
  readonly cold: number[];
  readonly warm: number[];
}

export interface Experiment {
  readonly root: string;
  readonly settings: Settings;
  readonly runs: boolean;
  readonly rounds: number;
  readonly seconds: number;
}

/** Variants take turns in a rotating order, so that a machine's changing speed affects all alike. */
export async function measure({ root, settings, runs, rounds, seconds }: Experiment): Promise<Samples[]> {
  const all = variantsOf(settings, runs).map((variant): Samples => ({ ...variant, cold: [], warm: [] }));
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'sinter-tune-')));
  const clear = (): void => rmSync(scratch, { recursive: true, force: true });
  const stop = new AbortController();
  const { signal } = stop;
  const deadline = setTimeout(() => stop.abort(), seconds * 1000);
  for (const name of ['SIGINT', 'SIGTERM'] as const) {
    process.once(name, () => {
      stop.abort();
      clear();
      process.exit(128 + constants.signals[name]);
    });
  }
  const cache = settings['discovery.cache'] !== false && relative(root, scratch);

  const boot = async (changes: Changes): Promise<number> => {
    signal.throwIfAborted();
    // The warm boot is a second one, which would otherwise be timed while it stores its plan.
    const trial: Trial = {
      root,
      runs,
      configuration: toConfiguration({ ...changes, 'discovery.cache': cache, 'bootstrap.storePlan': false }),
    };
    const timing = await ask<Timing>('./boot-process.js', trial, { signal, cwd: root, quiet: true });
    if (timing.problems.length > 0) throw deploymentError(timing.problems, root);
    return timing.milliseconds;
  };

  try {
    // The first boot also fills the operating system's caches, so it does not count.
    await boot({});
    for (let round = 0; round < rounds; round++) {
      progress(`Round ${round + 1} of ${rounds}: ${2 * all.length} boots...`);
      const times: [Samples, number, number][] = [];
      for (const turn of all.keys()) {
        const samples = all[(turn + round) % all.length]!;
        clear();
        times.push([samples, await boot(samples.changes), await boot(samples.changes)]);
      }
      for (const [samples, cold, warm] of times) {
        samples.cold.push(cold);
        samples.warm.push(warm);
      }
    }
  } catch (error) {
    if (!signal.aborted) throw error;
  } finally {
    clearTimeout(deadline);
    endProgress();
    clear();
  }
  if (all[0]!.cold.length > 0) return all;
  const message = `No round of ${2 * all.length} boots finished in ${seconds} s.\nRaise --time. If a Startup observer never returns, use --no-run.`;
  throw new SinterError('tune-timeout', message);
}
