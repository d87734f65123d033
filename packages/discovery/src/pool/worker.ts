import { threadId } from 'node:worker_threads';
import { matchObservers } from '#resolution';
import { batchesFor, prepareWork, sizeOf, timed } from './batches.js';
import type { Outcome, Task } from './tasks.js';

/** The entry point of the pool's threads. A thread that only preloads never loads the parser. */
export default async function runTask(task: Task): Promise<Outcome<unknown>[]> {
  if (task.kind === 'preload') return [timed(0, threadId, () => matchObservers(task))];
  const work = await prepareWork(task);
  const { kind, batchSize } = task;
  const forTransfer = (result: unknown): unknown =>
    kind === 'scan' ? { ...(result as object), scan: undefined } : result;
  return Array.from(batchesFor(task, sizeOf(task)), (batch) =>
    timed(batch, threadId, () => work(batch * batchSize, (batch + 1) * batchSize).map(forTransfer)),
  );
}
