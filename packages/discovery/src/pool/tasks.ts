import type { PreloadTask } from '#model';

export interface ScanTask {
  readonly root: string;
  readonly files: readonly string[];
  readonly detailed: boolean;
}

/** Work on files that a package above this one defines. `module` is the path of a script that exports `compile(job)`. */
export interface CompileTask<Job> {
  readonly module: string;
  readonly jobs: readonly Job[];
}

export type FileTask =
  | ({ readonly kind: 'scan' } & ScanTask)
  | ({ readonly kind: 'compile' } & CompileTask<unknown>);

/** How one thread takes its batches of a task's files. */
export interface Share {
  readonly batchSize: number;
  /** The next batch that no thread has taken. All threads share its memory. */
  readonly next: Int32Array;
  /** A batch that is set aside for this thread. */
  readonly first?: number | undefined;
}

export type Task = (FileTask & Share) | ({ readonly kind: 'preload' } & PreloadTask);

export interface Outcome<Result> {
  readonly result: Result;
  /** Which of the task's batches it is. */
  readonly batch: number;
  readonly thread: number;
  /** Milliseconds since the epoch, since each thread's `performance.now()` has an origin of its own. */
  readonly start: number;
  readonly end: number;
}
