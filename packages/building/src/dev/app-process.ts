// The process in which `sinter dev` runs the app. It is started while the project is still being brought up to date.
import { open } from 'node:inspector';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DeploymentError, setRunner } from '#api';
import { stopAllContainers } from '#boot';
import { openCodeResolver } from '#discovery';
import type { Start } from './dev-project.js';
import { SourceHost } from './source-host.js';

export interface Run extends Start {
  readonly entry: string;
  readonly args: readonly string[];
  readonly inspect:
    | { readonly host: string | undefined; readonly port: number; readonly wait: boolean }
    | undefined;
}

/** The messages between the command and this process. The app may send others. */
export type ToApp = { readonly sinterRun: Run } | { readonly sinterStop: true };
export interface FromApp {
  /** A file that the app has loaded, and that is not TypeScript. */
  readonly sinterRead?: string;
}

async function run(order: Run): Promise<void> {
  const { root, tsconfig, entry, args, inspect } = order;
  process.argv.splice(1, Infinity, entry, ...args);
  if (inspect) open(inspect.port, inspect.host, inspect.wait);
  const host = new SourceHost(order, await openCodeResolver(root, tsconfig), (path) => {
    if (!/\.[cm]?tsx?$/.test(path) && process.connected)
      process.send!({ sinterRead: path } satisfies FromApp);
  });
  const requireModule = (path: string): unknown => host.open(path).required();
  setRunner({ root, requireModule, importModule: (url) => host.open(fileURLToPath(url)).imported(true) });
  // Libraries load sources too, as TypeORM does the entities that a pattern matches.
  for (const extension of ['.ts', '.cts', '.mts', '.tsx'])
    createRequire(entry).extensions[extension] = (module, path) =>
      void (module.exports = requireModule(path));
  host.main = host.open(entry);
  // oxlint-disable-next-line no-debugger
  if (inspect?.wait) debugger;
  host.main.start();
  await host.main.pending;
}

function stop(): void {
  if (process.listenerCount('SIGTERM') > 0) process.emit('SIGTERM', 'SIGTERM');
  else stopAllContainers();
}

function fail(error: unknown): void {
  if (!(error instanceof DeploymentError)) throw error;
  process.stderr.write(`${error.message}\n`, () => process.exit(1));
}

process.on('message', (message: ToApp) => {
  if ('sinterStop' in message) return stop();
  // From now on only the app keeps the process alive.
  process.channel?.unref();
  run(message.sinterRun).catch(fail);
});
process.on('disconnect', stop);
// This loads the resolver's native code while there is nothing else to do.
openCodeResolver(dirname(process.execPath)).catch(() => {});
