import { dirname, relative } from 'node:path';
import { DeploymentError } from '#api';
import { count, listByCause } from '#boot';
import type { Run } from '#building';
import { loadBuilding } from '../load-wiring.js';
import { problemsOf } from '../problems.js';
import { note, withProgress } from '../terminal.js';
import { TreeWatcher, type Changes } from '../watch/tree-watcher.js';
import { AppRun } from './app-run.js';

/** Runs the app, and again after each change, until a signal ends it. */
export async function develop(root: string, order: Pick<Run, 'entry' | 'args' | 'inspect'>): Promise<never> {
  const watcher = new TreeWatcher(root);
  const runs = new Set<AppRun>();
  let isEnding = false;
  const end = (): void => {
    // A second signal does not wait.
    if (isEnding) for (const run of runs) run.kill();
    isEnding = true;
    void Promise.all([...runs].map((run) => run.stop())).then(() => process.exit(0));
  };
  process.on('SIGINT', end).on('SIGTERM', end);

  let project: InstanceType<ReturnType<typeof loadBuilding>['DevProject']> | undefined;
  for (let changes: Changes | undefined, isCurrent = false; ; changes = await watcher.next()) {
    if (isEnding) continue;
    if (changes) note(`\n[sinter] ${describe(root, changes)}. Restarting...`);
    const stopped = Promise.all([...runs].map((run) => run.stop().then(() => runs.delete(run))));
    const run = new AppRun((path) => watcher.addFile(path));
    runs.add(run);
    try {
      const edited =
        isCurrent && changes?.files.every((file) => !file.endsWith('.json'))
          ? changes.directories
          : undefined;
      isCurrent = false;
      const refreshed = await withProgress('Reading the project...', () =>
        (project ??= new (loadBuilding().DevProject)(root)).refresh(edited),
      );
      isCurrent = true;
      const { tsconfig, cache, sources, outputs, compiled, shutdownTimeout } = refreshed;
      if (compiled > 0) note(`[sinter] Compiled ${count(compiled, 'file')}.`);
      await stopped;
      if (!isEnding) run.start({ ...order, root, tsconfig, cache }, shutdownTimeout);
      watcher.ignore(outputs);
      for (const directory of new Set(sources.map((path) => dirname(path)))) watcher.add(directory);
    } catch (error) {
      await Promise.all([stopped, run.stop()]);
      note(
        error instanceof DeploymentError
          ? error.message
          : listByCause(problemsOf(error), root).entries.join('\n\n'),
      );
      note('[sinter] Waiting for a change.');
    }
  }
}

function describe(root: string, { files }: Changes): string {
  return `${files.length === 1 ? relative(root, files[0]!) : count(files.length, 'file')} changed`;
}
