import type { ExecutorSettings, PreloadResult, PreloadTask } from '#model';
import { matchObservers } from '#resolution';
import type { ScannedFile } from '../scan/scanner.js';
import type { ScanTask, Task } from './tasks.js';
import type { ThreadPool } from './thread-pool.js';

export interface PoolSettings extends ExecutorSettings {
  readonly concurrentDeployment: boolean;
  readonly preloaderThreadPoolSize: number;
}

export interface TaskTiming {
  readonly kind: 'scan' | 'preload';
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
  /** What ran on worker threads. */
  readonly stats: { type: string; threads: number; scanTasks: number; preloadTasks: number };
  readonly timings: readonly TaskTiming[];
  /** Ends its threads. Those of `COMMON` stay for other containers, without keeping the process alive. */
  close(): Promise<void>;
}

/** Each thread warms its own JIT, so under AUTO one is only started for this much work. */
const FILES_PER_THREAD = 6000;
const EVENTS_PER_THREAD = 50_000;
/** A warm boot with fewer changed files than this is done before a thread has started. */
const FEW_FILES = 32;
const MAX_BATCH = 128;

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
    const inline = (part: PreloadTask): PreloadResult =>
      this.#inline('preload', part.events.length, () => matchObservers(part));
    if (threads === 0) return inline(task);
    const shares = events.length === 0 ? [[]] : split(events, Math.ceil(events.length / threads));
    const results = shares.map(async (share) => {
      const part = { ...task, events: share };
      return (
        (await this.#onThread<PreloadResult>({ kind: 'preload', ...part }, share.length, threads)) ??
        inline(part)
      );
    });
    return (await Promise.all(results)).flat();
  }

  async scan({ root, files, detailed }: ScanTask, cold: boolean): Promise<ScannedFile[]> {
    if (files.length === 0) return [];
    const threads = this.#scanThreads(files.length, cold);
    const batches = split(
      files,
      threads === 0 ? files.length : Math.min(MAX_BATCH, Math.ceil(files.length / threads)),
    );
    const results: ScannedFile[][] = [];
    let next = 0;

    const scanInline = async (index: number): Promise<void> => {
      const scanFile = await (await import('../scan/scanner.js')).loadScanner();
      const batch = batches[index]!;
      results[index] = this.#inline('scan', batch.length, () =>
        batch.map((file) => scanFile(root, file, detailed)),
      );
    };
    const feedThread = async (): Promise<void> => {
      while (next < batches.length) {
        const index = next++;
        const batch = batches[index]!;
        const result = await this.#onThread<ScannedFile[]>(
          { kind: 'scan', root, files: batch, detailed },
          batch.length,
          threads,
        );
        if (result) results[index] = result;
        else await scanInline(index);
      }
    };
    // Without threads, all the files are one batch.
    await (threads === 0 ? scanInline(0) : Promise.all(Array.from({ length: threads }, feedThread)));
    return results.flat();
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

  #scanThreads(files: number, cold: boolean): number {
    if (!this.#settings.concurrentDeployment) return 0;
    if (this.#settings.threadPoolType === 'AUTO') {
      // One thread gains nothing, and the main thread is best left free to keep the others supplied.
      const threads = Math.min(this.#size(), Math.floor(files / FILES_PER_THREAD));
      return threads > 1 ? threads : 0;
    }
    return cold || files >= FEW_FILES ? Math.min(this.#size(), files) : 0;
  }

  async #onThread<Result>(task: Task, items: number, threads: number): Promise<Result | undefined> {
    if (this.#closed) return undefined;
    const pool = await (this.#pool ??= this.#startPool(threads));
    const outcome = await pool?.run<Result>(task);
    if (!outcome) return undefined;
    const { thread, start, end } = outcome;
    this.stats.threads = this.#threads.add(thread).size;
    this.stats[`${task.kind}Tasks`]++;
    const { timeOrigin } = performance;
    this.#record({ kind: task.kind, thread, start: start - timeOrigin, end: end - timeOrigin, items });
    return outcome.result;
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

  #inline<Result>(kind: Task['kind'], items: number, work: () => Result): Result {
    const start = performance.now();
    const result = work();
    this.#record({ kind, thread: 0, start, end: performance.now(), items });
    return result;
  }

  #record(timing: TaskTiming): void {
    this.timings.push(timing);
    if (!this.#settings.threadPoolDebug) return;
    const { kind, thread, start, end, items } = timing;
    const what = `${items} ${kind === 'scan' ? 'file' : 'event'}${items === 1 ? '' : 's'}`;
    const where = thread === 0 ? 'inline' : `on thread ${thread}`;
    process.stderr.write(
      `[sinter] ${kind}: ${what} ${where} in ${(end - start).toFixed(1)} ms, from ${start.toFixed(1)} ms\n`,
    );
  }
}

function split<Item>(items: readonly Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, index) =>
    items.slice(index * size, (index + 1) * size),
  );
}
