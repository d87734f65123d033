import { threadId } from 'node:worker_threads';
import { matchObservers } from '#resolution';
import type { Task, TaskOutcome } from './tasks.js';

/** The entry point of the pool's threads. A thread that only preloads never loads the parser. */
export default async function runTask(task: Task): Promise<TaskOutcome<unknown>> {
  const start = performance.timeOrigin + performance.now();
  let result: unknown;
  if (task.kind === 'scan') {
    const scanFile = await (await import('../scan/scanner.js')).loadScanner();
    result = task.files.map((file) => ({ ...scanFile(task.root, file, task.detailed), scan: undefined }));
  } else {
    result = matchObservers(task);
  }
  return { result, thread: threadId, start, end: performance.timeOrigin + performance.now() };
}
