import type { PreloadTask } from '#model';

export interface ScanTask {
  readonly root: string;
  readonly files: readonly string[];
  readonly detailed: boolean;
}

export type Task = ({ readonly kind: 'scan' } & ScanTask) | ({ readonly kind: 'preload' } & PreloadTask);

export interface TaskOutcome<Result> {
  readonly result: Result;
  readonly thread: number;
  /** Milliseconds since the epoch, since each thread's `performance.now()` has an origin of its own. */
  readonly start: number;
  readonly end: number;
}
