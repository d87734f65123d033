import { join } from 'node:path';
import { currentEmbedded, type Discovery } from '#discovery';
import { CONFIG_FILE } from './configuration/merge.js';

/** Hands what the boot has read to the package `watch`, which is loaded only if a watcher may have started the program. */
export function reportInputs(
  root: string | undefined,
  discovery?: Discovery,
  runsSource = true,
): Promise<void> | undefined {
  const watcher = possibleWatcher();
  if (!watcher || root === undefined || currentEmbedded()) return undefined;
  const inputs = { configFile: join(root, CONFIG_FILE), discovery, runsSource };
  return import('./load-watch.js').then(({ watchInputs }) => watchInputs(watcher, inputs));
}

function possibleWatcher(): 'node' | 'tsx' | undefined {
  if (process.env.WATCH_REPORT_DEPENDENCIES && process.send) return 'node';
  return process.execArgv.some((flag) => /tsx[\\/]dist[\\/]preflight/.test(flag)) ? 'tsx' : undefined;
}
