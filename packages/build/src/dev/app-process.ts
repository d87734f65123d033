// The process in which `sinter dev` runs the app. It is started while the project is still being brought up to date.
import { open } from 'node:inspector';
import { dirname } from 'node:path';
import { stopAllContainers } from '#boot';
import { codeResolverOf } from '#discovery';
import { start } from './preload.js';
import { SESSION_VARIABLE, type Session } from './session.js';

export interface Run extends Session {
  readonly args: readonly string[];
  /** Whether to load each bean at its first use, since no setting says otherwise. */
  readonly mayBeLazy: boolean;
  readonly inspect:
    | { readonly host: string | undefined; readonly port: number; readonly wait: boolean }
    | undefined;
}

/** The messages from the command to this process. */
export type ToApp = { readonly sinterRun: Run } | { readonly sinterStop: true };

function run({ args, inspect, mayBeLazy, ...session }: Run): void {
  process.argv.splice(1, Infinity, session.entry, ...args);
  process.env[SESSION_VARIABLE] = JSON.stringify(session);
  if (mayBeLazy) process.env.SINTER_BOOTSTRAP_LOADING = 'lazy';
  if (inspect) open(inspect.port, inspect.host, inspect.wait);
  // oxlint-disable-next-line no-debugger
  if (inspect?.wait) debugger;
  start(session, session.entry);
}

function stop(): void {
  if (process.listenerCount('SIGTERM') > 0) process.emit('SIGTERM', 'SIGTERM');
  else stopAllContainers();
}

process.on('message', (message: ToApp) => {
  if ('sinterStop' in message) return stop();
  // From now on only the app keeps the process alive.
  process.channel?.unref();
  run(message.sinterRun);
});
process.on('disconnect', () => {
  // The command has been killed, and cannot end the app's child processes any more.
  if (process.platform !== 'win32') process.on('exit', () => process.kill(-process.pid, 'SIGTERM'));
  stop();
});
try {
  // This loads the resolver's native code while there is nothing else to do.
  codeResolverOf(dirname(process.execPath));
} catch {
  // The app's own start reports it.
}
