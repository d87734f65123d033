import { fork, spawnSync, type ChildProcess } from 'node:child_process';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import type { Run, ToApp } from '#build';
import { note } from '../terminal.js';

/** What the app gets beyond `shutdown.timeout` to destroy its beans, and what its child processes get to end. */
const GRACE = 2000;
const HAS_GROUPS = process.platform !== 'win32';

/** One run of the app. Its process starts at once, and waits to be told what to run. */
export class AppRun {
  hasFailed = false;
  readonly #child: ChildProcess;
  readonly #ended: Promise<void>;
  #patience = 0;
  #stopped: Promise<void> | undefined;

  constructor() {
    const fileOf = (name: string): string =>
      fileURLToPath(new URL(`../../build/dist/${name}.js`, import.meta.url));
    this.#child = fork(fileOf('app-process'), {
      // Worker threads and forked processes inherit these.
      execArgv: ['--enable-source-maps', '--require', fileOf('preload')],
      // The app leads a process group, so that the processes which it starts can be ended with it.
      detached: HAS_GROUPS,
    });
    this.#ended = new Promise((resolve) => {
      const end = (outcome: string, hasFailed: boolean): void => {
        this.hasFailed = hasFailed;
        if (!this.#stopped) note(`[sinter] The app ${outcome}. Waiting for a change.`);
        resolve();
      };
      this.#child.on('error', (error) => end(`could not be started: ${error.message}`, true));
      this.#child.on('exit', (code, signal) =>
        end(code === 0 ? 'has ended' : `has failed (${signal ?? `exit code ${code}`})`, code !== 0),
      );
    });
  }

  start(run: Run, shutdownTimeout: number): void {
    this.#patience = Math.min(shutdownTimeout + GRACE, 2 ** 31 - 1);
    this.#send({ sinterRun: run });
  }

  /** Has the app close its containers, and ends it if that takes too long. Then ends the processes that it has left. */
  stop(): Promise<void> {
    return (this.#stopped ??= this.#stop());
  }

  kill(): void {
    if (HAS_GROUPS) this.signalAll('SIGKILL');
    else spawnSync('taskkill', ['/pid', String(this.#child.pid), '/t', '/f']);
  }

  /** False if none of the app's processes is left. */
  signalAll(signal: NodeJS.Signals | 0): boolean {
    try {
      return HAS_GROUPS && this.#child.pid !== undefined && process.kill(-this.#child.pid, signal);
    } catch {
      return false;
    }
  }

  async #stop(): Promise<void> {
    this.#send({ sinterStop: true });
    const timer = setTimeout(() => {
      if (this.#patience > 0) note('[sinter] The app has not stopped in time, and is ended.');
      this.kill();
    }, this.#patience);
    await this.#ended;
    clearTimeout(timer);
    if (!this.signalAll('SIGTERM')) return;
    for (const deadline = Date.now() + GRACE; this.signalAll(0) && Date.now() < deadline;) await sleep(10);
    this.signalAll('SIGKILL');
  }

  #send(message: ToApp): void {
    // It may have ended already.
    this.#child.send(message, () => {});
  }
}
