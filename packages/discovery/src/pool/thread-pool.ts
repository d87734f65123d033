import { Piscina } from 'piscina';
import { threadsThatFit } from './address-space.js';
import type { Outcome, Task } from './tasks.js';

export interface PoolOptions {
  /** The threads to start at once. More start as tasks need them. */
  readonly initial: number;
  readonly size: number;
  /** How long a thread may idle; `Infinity` for as long as the pool lives. */
  readonly keepAliveMs: number;
}

const MAX_TIMER_MS = 2 ** 31 - 1;

/** A piscina pool that never fails a task. At the first sign of trouble it gives all its tasks back. */
export class ThreadPool {
  #piscina: Piscina | undefined;
  #ended: Promise<void> | undefined;
  readonly #pending = new Set<(outcome: undefined) => void>();
  #keepProcessAlive: NodeJS.Timeout | undefined;

  constructor({ initial, size, keepAliveMs }: PoolOptions) {
    try {
      const maxThreads = threadsThatFit(size);
      if (maxThreads === 0) return;
      this.#piscina = new Piscina({
        filename: new URL('./worker.js', import.meta.url).href,
        minThreads: keepAliveMs === Infinity ? Math.min(initial, maxThreads) : 0,
        maxThreads,
        idleTimeout: keepAliveMs > MAX_TIMER_MS ? Infinity : Math.round(keepAliveMs),
        // Loaders would only slow the threads, and `--input-type` would stop them. Permissions must carry over.
        execArgv: process.permission ? undefined : [],
        atomics: 'disabled',
        recordTiming: false,
      });
    } catch {
      // The process may not start threads.
      return;
    }
    this.#piscina.on('error', () => void this.end());
    // Piscina reports nothing, and leaves its queue waiting, if a thread exits quietly while it starts.
    this.#piscina.on('workerDestroy', () => setImmediate(() => this.#endIfStalled()));
  }

  get usable(): boolean {
    return this.#piscina !== undefined;
  }

  /** Resolves to `undefined` if the caller has to do the work itself. */
  run<Result>(task: Task): Promise<Outcome<Result>[] | undefined> {
    const piscina = this.#piscina;
    if (!piscina) return Promise.resolve(undefined);
    return new Promise((resolve) => {
      // Idle threads are unref'd, and so is one that is still starting.
      this.#keepProcessAlive ??= setInterval(() => this.#endIfStalled(), 1000);
      this.#pending.add(resolve);
      const submit = async (): Promise<void> => {
        resolve((await piscina.run(task)) as Outcome<Result>[]);
        this.#pending.delete(resolve);
        if (this.#pending.size === 0) this.#letProcessExit();
      };
      submit().catch(() => this.end());
    });
  }

  end(): Promise<void> {
    const piscina = this.#piscina;
    this.#piscina = undefined;
    for (const giveBack of this.#pending) giveBack(undefined);
    this.#pending.clear();
    this.#letProcessExit();
    return (this.#ended ??= piscina?.destroy().catch(() => undefined) ?? Promise.resolve());
  }

  #endIfStalled(): void {
    if (this.#pending.size > 0 && this.#piscina?.threads.length === 0) void this.end();
  }

  #letProcessExit(): void {
    clearInterval(this.#keepProcessAlive);
    this.#keepProcessAlive = undefined;
  }
}

let common: ThreadPool | undefined;

/** The pool that all containers share. One that has failed is replaced. */
export function commonPool(options: PoolOptions): ThreadPool {
  if (!common?.usable) common = new ThreadPool(options);
  return common;
}
