import { dirname, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { reportVerdict, type ReportOptions, type Verdict } from '../check.js';
import { problemsOf } from '../problems.js';
import { ask } from '../subprocess.js';
import { note, print } from '../terminal.js';
import { stampTree } from './stamps.js';

const PAUSE = 150;

/** Checks now and after each change. A check that a change overtakes is dropped. */
export async function watch(root: string, json: boolean, report: ReportOptions): Promise<never> {
  const stamps = new Map([[root, stampTree(root)]]);

  const checkOnce = async (signal: AbortSignal): Promise<void> => {
    const verdict = await ask<Verdict>('./check-process.js', { root }, { signal }).catch(
      (error: unknown): Verdict => ({ problems: problemsOf(error), warnings: [] }),
    );
    if (signal.aborted) return;
    // Workspace libraries lie outside the project's own tree.
    for (const file of verdict.read?.files ?? []) {
      if (!/^\.|\/\.|^node_modules\//.test(file)) continue;
      const directory = dirname(resolve(root, file));
      if (!stamps.has(directory)) stamps.set(directory, stampTree(directory));
    }
    await print(reportVerdict(verdict, root, report), json);
    note('\nWatching for changes. Press Ctrl+C to stop.');
  };

  const hasChanged = (): boolean => {
    const before = [...stamps.values()];
    for (const directory of stamps.keys()) stamps.set(directory, stampTree(directory));
    return [...stamps.values()].some((stamp, index) => stamp !== before[index]);
  };

  for (;;) {
    const overtaken = new AbortController();
    const checking = checkOnce(overtaken.signal);
    for (let pause = PAUSE; ;) {
      await sleep(pause);
      const startedAt = performance.now();
      if (hasChanged()) break;
      // A large project is looked at less often, so that watching takes little of a core.
      pause = Math.max(PAUSE, 20 * (performance.now() - startedAt));
    }
    overtaken.abort();
    await checking;
    do await sleep(PAUSE / 3);
    while (hasChanged());
    note(`\n${new Date().toLocaleTimeString()} Checking again...`);
  }
}
