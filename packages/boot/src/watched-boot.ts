import { join } from 'node:path';
import type { Image } from '#image';
import type { Configured } from './configuration/configure.js';
import { CONFIG_FILE } from './configuration/merge.js';

/** Hands what the boot has read to the package `watch`, which is loaded only if a watcher may have started the program. */
export function reportInputs(
  { root, imageSource }: Configured,
  image?: Image,
  runsSource = true,
): Promise<void> | undefined {
  const watcher = possibleWatcher();
  if (!watcher || root === undefined || !imageSource.hasTools) return undefined;
  const inputs = { configFile: join(root, CONFIG_FILE), image, runsSource };
  return import('./load-watch.js').then(({ watchInputs }) => watchInputs(watcher, inputs));
}

function possibleWatcher(): 'node' | 'tsx' | undefined {
  if (process.env.WATCH_REPORT_DEPENDENCIES && process.send) return 'node';
  return process.execArgv.some((flag) => /tsx[\\/]dist[\\/]preflight/.test(flag)) ? 'tsx' : undefined;
}
