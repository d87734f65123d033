import { SinterError } from '#api';
import type { FailureSink } from './in-turn.js';

/** Lets a destruction run to its end, and then throws what failed in it. */
export async function collectingFailures(destroy: (onFailure: FailureSink) => unknown): Promise<void> {
  const failures: unknown[] = [];
  await destroy((error) => failures.push(error));
  if (failures.length === 0) return;
  const messages = failures.map((error) => `  ${error instanceof Error ? error.message : String(error)}`);
  throw new SinterError(
    'destruction-failed',
    `${failures.length === 1 ? 'A cleanup step' : `${failures.length} cleanup steps`} failed. All the others have run.\n${messages.join('\n')}`,
    { cause: failures.length === 1 ? failures[0] : new AggregateError(failures) },
  );
}
