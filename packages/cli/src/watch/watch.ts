import { dirname, resolve } from 'node:path';
import { reportVerdict, type ReportOptions, type Verdict } from '../check.js';
import { problemsOf } from '../problems.js';
import { ask } from '../subprocess.js';
import { note, print } from '../terminal.js';
import { TreeWatcher } from './tree-watcher.js';

/** Checks now and after each change. A check that a change overtakes is dropped. */
export async function watch(root: string, json: boolean, report: ReportOptions): Promise<never> {
  const watcher = new TreeWatcher(root);

  const checkOnce = async (signal: AbortSignal): Promise<void> => {
    const verdict = await ask<Verdict>('./check-process.js', { root }, { signal }).catch(
      (error: unknown): Verdict => ({ problems: problemsOf(error), warnings: [] }),
    );
    if (signal.aborted) return;
    // Workspace libraries lie outside the project's own tree.
    for (const file of verdict.read?.files ?? []) {
      if (!/^\.|\/\.|^node_modules\//.test(file)) continue;
      watcher.add(dirname(resolve(root, file)));
    }
    await print(reportVerdict(verdict, root, report), json);
    note('\nWatching for changes. Press Ctrl+C to stop.');
  };

  for (;;) {
    const overtaken = new AbortController();
    const checking = checkOnce(overtaken.signal);
    await watcher.next();
    overtaken.abort();
    await checking;
    note(`\n${new Date().toLocaleTimeString()} Checking again...`);
  }
}
