import { fork, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { SinterError } from '#api';
import type { StartRecord } from '../loader/start-recorder.js';
import { WARM_UP } from '../loader/warm-up.js';
import type { CacheOrder } from './cache-process.js';

const WARM_UP_LIMIT = 120_000;

/** Has another process compile each chunk as soon as it is written. That runs none of the app. */
export class CacheWriter {
  readonly #child: ChildProcess;
  readonly #exit: Promise<unknown[]>;

  /** `nodeFlags` are those that the app will run with. */
  constructor(nodeFlags: readonly string[]) {
    this.#child = fork(new URL('./cache-process.js', import.meta.url), {
      execArgv: [...nodeFlags],
      env: { ...process.env, NODE_OPTIONS: '' },
    });
    this.#exit = once(this.#child, 'exit').catch((error: unknown) => [error]);
  }

  /** Only the top level of each module is compiled. */
  add(chunk: string): void {
    this.#child.send({ chunk } satisfies CacheOrder, () => {});
  }

  /** Last, it has the staged loader add the functions that Sinter's own part of a boot runs. */
  async finish(loader: string): Promise<void> {
    this.#child.send({ loader } satisfies CacheOrder, () => {});
    const [code] = await this.#exit;
    if (code !== 0)
      throw new SinterError(
        'build-failed',
        `The code caches could not be written (${String(code)}).\nSee the output above.`,
      );
  }

  abandon(): void {
    this.#child.kill();
  }
}

/** Starts the built app, whose loader then writes caches of the functions that have run, and a record of its start. */
export async function runWarmUp(
  launcher: string,
  args: readonly string[],
  nodeFlags: readonly string[],
): Promise<StartRecord | undefined> {
  const recordFile = `${launcher}.start-record`;
  const child = spawn(process.execPath, [...nodeFlags, launcher, ...args], {
    env: { ...process.env, [WARM_UP]: recordFile },
    stdio: ['ignore', 2, 2],
    timeout: WARM_UP_LIMIT,
    killSignal: 'SIGKILL',
  });
  const [code, signal] = (await once(child, 'exit')) as [number | null, string | null];
  if (code === 0) {
    if (!existsSync(recordFile)) return undefined;
    const record = JSON.parse(readFileSync(recordFile, 'utf8')) as StartRecord;
    rmSync(recordFile);
    return record;
  }
  const outcome =
    signal === 'SIGKILL' ? 'did not start within two minutes' : `ended with ${signal ?? `exit code ${code}`}`;
  throw new SinterError(
    'build-failed',
    `The app's warm-up ${outcome}, so the last build stays as it was.\nGive it what it needs to start, or leave out --warm-up.`,
  );
}
