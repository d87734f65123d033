import { dirname, relative } from 'node:path';
import { DeploymentError } from '#api';
import { count, listByCause } from '#boot';
import type { DevProject, Run } from '#build';
import { loadBuild } from '../load-build.js';
import { listWarnings, problemsOf } from '../problems.js';
import { note, withProgress } from '../terminal.js';
import { TreeWatcher, type Changes } from '../watch/tree-watcher.js';
import { AppRun } from './app-run.js';
import { RunInputs } from './run-inputs.js';

/** Runs the app, and again after each change, until a signal ends it. */
export async function develop(root: string, order: Pick<Run, 'entry' | 'args' | 'inspect'>): Promise<never> {
  const watcher = new TreeWatcher(root, /\.json$/);
  const runs = new Set<AppRun>();
  let inputs: RunInputs | undefined;
  let isEnding = false;
  const end = (): void => {
    // A second signal does not wait.
    if (isEnding) for (const run of runs) run.kill();
    isEnding = true;
    void Promise.all([...runs].map((run) => run.stop())).then(() => process.exit(0));
  };
  process.on('SIGINT', end).on('SIGTERM', end).on('SIGHUP', end);
  // The app is not in the terminal's process group, and so does not hear of a new size by itself.
  process.on('SIGWINCH', () => runs.forEach((run) => run.signalAll('SIGWINCH')));
  process.on('exit', () => inputs?.close());

  let project: DevProject | undefined;
  for (let changes: Changes | undefined, isCurrent = false; ;) {
    if (changes) note(`\n[sinter] ${describe(root, changes)}. Restarting...`);
    const stopped = Promise.all([...runs].map((run) => run.stop().then(() => runs.delete(run))));
    const run = new AppRun();
    runs.add(run);
    const { DevProject, ReadLog } = loadBuild();
    const log = new ReadLog();
    inputs?.close();
    const current = (inputs = new RunInputs(log, watcher));
    try {
      const edited =
        isCurrent && changes?.files.every((file) => !file.endsWith('.json'))
          ? changes.directories
          : undefined;
      isCurrent = false;
      const refreshed = await withProgress('Reading the project...', () =>
        (project ??= new DevProject(root, order.entry)).refresh(edited),
      );
      isCurrent = true;
      current.project = refreshed;
      const { tsconfig, cache, deferring, mayBeLazy, sources, outputs, compiled, warnings, shutdownTimeout } =
        refreshed;
      for (const warning of listWarnings(warnings, root, true)) note(warning);
      if (compiled > 0) note(`[sinter] Compiled ${count(compiled, 'file')}.`);
      await stopped;
      if (!isEnding)
        run.start({ ...order, root, tsconfig, cache, deferring, mayBeLazy, log: log.path }, shutdownTimeout);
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
    changes = await watcher.next((path, isNew) => !isEnding && current.includes(path, isNew, run.hasFailed));
  }
}

function describe(root: string, { files }: Changes): string {
  return `${files.length === 1 ? relative(root, files[0]!) : count(files.length, 'file')} changed`;
}
