import type { ExecutorSettings, PreloadResult, PreloadTask } from '#model';
import { matchObservers } from '#resolution';
import type { ScannedFile } from '../scan/scanner.js';
import { batchesFor, prepareWork, sizeOf, timed } from './batches.js';
import type { CompileTask, FileTask, Outcome, ScanTask, Task } from './tasks.js';
import type { ThreadPool } from './thread-pool.js';

export interface PoolSettings extends ExecutorSettings {
  readonly concurrentDeployment: boolean;
  readonly preloaderThreadPoolSize: number;
}

export interface TaskTiming {
  readonly kind: Task['kind'];
  /** 0 for a task that ran inline. */
  readonly thread: number;
  /** Milliseconds on the main thread's `performance.now()` clock. */
  readonly start: number;
  readonly end: number;
  /** Files, or events. */
  readonly items: number;
}

/** Runs the boot's parallel work, on threads or inline. The result is the same either way. */
export interface Executor {
  /** Matches events with observers. Never rejects because of the pool. */
  preload(task: PreloadTask): Promise<PreloadResult>;
  /** For `discover`. `cold` says that no index spared any of the files. */
  scan(task: ScanTask, cold: boolean): Promise<ScannedFile[]>;
  /** For the commands. The main thread runs `meanwhile` before it takes its share. */
  compile<Job, Result>(task: CompileTask<Job>, meanwhile?: () => Promise<void>): Promise<Result[]>;
  /** What ran on worker threads. */
  readonly stats: { type: string; threads: number; scanTasks: number; preloadTasks: number };
  readonly timings: readonly TaskTiming[];
  /** Ends its threads. Those of `COMMON` stay for other containers, without keeping the process alive. */
  close(): Promise<void>;
}

/** Each thread warms its own JIT, so under AUTO each, the main one included, has to have this much work. */
const FILES_PER_THREAD = 6000;
/** Compiling is mostly native code. */
const JOBS_PER_THREAD = 500;
const EVENTS_PER_THREAD = 50_000;
/** A warm boot with fewer changed files than this is done before a thread has started. */
const FEW_FILES = 32;
const MAX_BATCH = 64;

/** Starts no thread and imports nothing until there is work for one. */
export function createExecutor(settings: PoolSettings): Executor {
  return new PoolExecutor(settings);
}

class PoolExecutor implements Executor {
  readonly stats: Executor['stats'];
  readonly timings: TaskTiming[] = [];
  readonly #settings: PoolSettings;
  readonly #threads = new Set<number>();
  #pool: Promise<ThreadPool | undefined> | undefined;
  #closed = false;

  constructor(settings: PoolSettings) {
    this.#settings = settings;
    this.stats = { type: settings.threadPoolType, threads: 0, scanTasks: 0, preloadTasks: 0 };
  }

  async preload(task: PreloadTask): Promise<PreloadResult> {
    const { threadPoolType, preloaderThreadPoolSize } = this.#settings;
    const { events } = task;
    const wanted =
      threadPoolType === 'AUTO' ? Math.floor(events.length / EVENTS_PER_THREAD) : events.length || 1;
    const threads = Math.min(wanted, preloaderThreadPoolSize, this.#size());
    const shares =
      threads === 0 || events.length === 0 ? [events] : split(events, Math.ceil(events.length / threads));
    const results = shares.map(async (share) => {
      const part = { kind: 'preload', ...task, events: share } as const;
      const [outcome = timed(0, 0, () => matchObservers(part))] =
        threads > 0 ? await this.#onThread<PreloadResult>(part, threads) : [];
      return this.#record('preload', outcome);
    });
    return (await Promise.all(results)).flat();
  }

  scan(task: ScanTask, cold: boolean): Promise<ScannedFile[]> {
    const threads = this.#settings.concurrentDeployment
      ? this.#threadsFor(task.files.length, cold, FILES_PER_THREAD)
      : 0;
    return this.#share({ kind: 'scan', ...task }, threads);
  }

  compile<Job, Result>(task: CompileTask<Job>, meanwhile?: () => Promise<void>): Promise<Result[]> {
    return this.#share(
      { kind: 'compile', ...task },
      this.#threadsFor(task.jobs.length, false, JOBS_PER_THREAD),
      meanwhile,
    );
  }

  /** Under `AUTO` the main thread takes a share. It always does what a thread has left undone. */
  async #share<Result>(task: FileTask, threads: number, meanwhile?: () => Promise<void>): Promise<Result[]> {
    const size = sizeOf(task);
    if (size === 0) return (await meanwhile?.(), []);
    const helps = threads === 0 || this.#settings.threadPoolType === 'AUTO';
    const batchSize = threads === 0 ? size : Math.min(MAX_BATCH, Math.ceil(size / threads));
    const count = Math.ceil(size / batchSize);
    const next = new Int32Array(threads > 0 ? new SharedArrayBuffer(4) : new ArrayBuffer(4));
    const done: Result[][] = [];
    let finished = 0;
    const keep = (outcome: Outcome<Result[]>): void => {
      done[outcome.batch] = this.#record(task.kind, outcome);
      finished++;
    };

    const started = Math.min(threads, count);
    if (!helps) next[0] = started;
    if (started > 0 && !this.#closed) await (this.#pool ??= this.#startPool(threads));
    const running = Array.from({ length: started }, async (_, index) => {
      const share = { batchSize, next, first: helps ? undefined : index };
      for (const outcome of await this.#onThread<Result[]>({ ...task, ...share }, threads)) keep(outcome);
    });
    // The tasks have to be sent before this thread is busy.
    if (started > 0) await new Promise(setImmediate);
    await meanwhile?.();

    const inline = async (batches: Iterable<number>): Promise<void> => {
      const work = await prepareWork(task);
      for (const batch of batches)
        keep(timed(batch, 0, () => work(batch * batchSize, (batch + 1) * batchSize) as Result[]));
    };
    if (helps) await inline(batchesFor({ batchSize, next }, size));
    if (finished < count) await Promise.all(running);
    if (finished < count) await inline([...Array(count).keys()].filter((batch) => !done[batch]));
    return done.flat();
  }

  async close(): Promise<void> {
    this.#closed = true;
    const pool = this.#pool;
    this.#pool = undefined;
    if (this.#settings.threadPoolType !== 'COMMON') await (await pool)?.end();
  }

  #size(): number {
    const { threadPoolType, threadPoolSize } = this.#settings;
    if (threadPoolType === 'COMMON') return process.getBuiltinModule('node:os').availableParallelism();
    return threadPoolType === 'NONE' ? 0 : threadPoolType === 'SINGLE_THREAD' ? 1 : threadPoolSize;
  }

  #threadsFor(files: number, cold: boolean, filesPerThread: number): number {
    if (this.#settings.threadPoolType === 'AUTO')
      return Math.max(0, Math.min(this.#size(), Math.floor(files / filesPerThread)) - 1);
    return cold || files >= FEW_FILES ? Math.min(this.#size(), files) : 0;
  }

  /** Empty if the pool could not do it. */
  async #onThread<Result>(task: Task, threads: number): Promise<Outcome<Result>[]> {
    if (this.#closed) return [];
    const pool = await (this.#pool ??= this.#startPool(threads));
    return (await pool?.run<Result>(task)) ?? [];
  }

  async #startPool(initial: number): Promise<ThreadPool | undefined> {
    const { threadPoolType, threadPoolKeepAliveTime } = this.#settings;
    const keepAliveMs = threadPoolType === 'FIXED_TIMEOUT' ? threadPoolKeepAliveTime * 1000 : Infinity;
    const options = { initial, size: this.#size(), keepAliveMs };
    // A bundle, for one, may have left piscina out.
    const pools = await import('./thread-pool.js').catch(() => undefined);
    if (!pools) return undefined;
    return threadPoolType === 'COMMON' ? pools.commonPool(options) : new pools.ThreadPool(options);
  }

  #record<Result extends readonly unknown[]>(kind: Task['kind'], outcome: Outcome<Result>): Result {
    const { thread, result } = outcome;
    const [start, end, items] = [
      outcome.start - performance.timeOrigin,
      outcome.end - performance.timeOrigin,
      result.length,
    ];
    this.timings.push({ kind, thread, start, end, items });
    if (thread > 0) this.stats.threads = this.#threads.add(thread).size;
    if (thread > 0 && kind !== 'compile') this.stats[`${kind}Tasks`]++;
    if (this.#settings.threadPoolDebug) {
      const what = `${items} ${kind === 'preload' ? 'event' : 'file'}${items === 1 ? '' : 's'}`;
      const where = thread === 0 ? 'inline' : `on thread ${thread}`;
      process.stderr.write(
        `[sinter] ${kind}: ${what} ${where} in ${(end - start).toFixed(1)} ms, from ${start.toFixed(1)} ms\n`,
      );
    }
    return result;
  }
}

function split<Item>(items: readonly Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
    items.slice(index * size, (index + 1) * size),
  );
}
