import { fork, type ChildProcess } from 'node:child_process';
import type { FromApp, Run, ToApp } from '#building';
import { note } from '../terminal.js';

/** What the app gets beyond `shutdown.timeout`, to destroy its beans. */
const GRACE = 2000;

/** One run of the app. Its process starts at once, and waits to be told what to run. */
export class AppRun {
  readonly #child: ChildProcess;
  readonly #ended: Promise<void>;
  #patience = 0;
  #stopping = false;

  constructor(onRead: (path: string) => void) {
    this.#child = fork(new URL('../../building/dist/app-process.js', import.meta.url), {
      execArgv: ['--enable-source-maps'],
      env: { SINTER_BOOTSTRAP_LOADING: 'lazy', ...process.env },
    });
    this.#child.on(
      'message',
      (message: FromApp | null) => message?.sinterRead !== undefined && onRead(message.sinterRead),
    );
    this.#ended = new Promise((resolve) => {
      const end = (outcome: string): void => {
        if (!this.#stopping) note(`[sinter] The app ${outcome}. Waiting for a change.`);
        resolve();
      };
      this.#child.on('error', (error) => end(`could not be started: ${error.message}`));
      this.#child.on('exit', (code, signal) =>
        end(code === 0 ? 'has ended' : `has failed (${signal ?? `exit code ${code}`})`),
      );
    });
  }

  start(run: Run, shutdownTimeout: number): void {
    this.#patience = Math.min(shutdownTimeout + GRACE, 2 ** 31 - 1);
    this.#send({ sinterRun: run });
  }

  /** Has the app close its containers, and ends it if that takes too long. */
  async stop(): Promise<void> {
    if (this.#stopping) return this.#ended;
    this.#stopping = true;
    this.#send({ sinterStop: true });
    const timer = setTimeout(() => {
      if (this.#patience > 0) note('[sinter] The app has not stopped in time, and is ended.');
      this.kill();
    }, this.#patience);
    await this.#ended;
    clearTimeout(timer);
  }

  kill(): void {
    this.#child.kill('SIGKILL');
  }

  #send(message: ToApp): void {
    // It may have ended already.
    this.#child.send(message, () => {});
  }
}
