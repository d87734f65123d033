// What each thread does with a task on files. Threads take batches by themselves, so none waits for the main thread.
import { createRequire } from 'node:module';
import type { FileTask, Outcome, Share } from './tasks.js';

/** Does the files from `start` up to `end`. */
export type Work = (start: number, end: number) => unknown[];

export function sizeOf(task: FileTask): number {
  return (task.kind === 'scan' ? task.files : task.jobs).length;
}

export async function prepareWork(task: FileTask): Promise<Work> {
  if (task.kind === 'compile') {
    const { compile } = createRequire(task.module)(task.module) as { compile: (job: unknown) => unknown };
    return (start, end) => task.jobs.slice(start, end).map((job) => compile(job));
  }
  const scanFile = await (await import('../scan/scanner.js')).loadScanner();
  return (start, end) => task.files.slice(start, end).map((file) => scanFile(task.root, file, task.detailed));
}

export function timed<Result>(batch: number, thread: number, work: () => Result): Outcome<Result> {
  const start = performance.timeOrigin + performance.now();
  const result = work();
  return { result, batch, thread, start, end: performance.timeOrigin + performance.now() };
}

/** The batches that this thread gets, each taken only when the one before is done. */
export function* batchesFor({ batchSize, next, first }: Share, size: number): Generator<number> {
  if (first !== undefined) yield first;
  for (let batch; (batch = Atomics.add(next, 0, 1)) * batchSize < size;) yield batch;
}
