import { join } from 'node:path';
import { currentEmbedded, type Discovery } from '#discovery';
import { summarize } from '#model';
import { CONFIG_FILE } from '../configuration/merge.js';

const told = new Set<string>();

/** If the program may be running under a watcher, has that restart it when what the boot has read changes. */
export function watchInputs(
  root: string | undefined,
  discovery?: Discovery,
  runsSource = true,
): Promise<void> | undefined {
  const watcher =
    process.env.WATCH_REPORT_DEPENDENCIES && process.send
      ? 'node'
      : process.execArgv.some((flag) => /tsx[\\/]dist[\\/]preflight/.test(flag))
        ? 'tsx'
        : undefined;
  if (!watcher || root === undefined || currentEmbedded() || told.has(root)) return undefined;
  told.add(root);
  const paths = (): string[] => {
    const outputs = runsSource
      ? []
      : summarize(discovery?.modules ?? []).files.flatMap((file) => discovery!.layout.outputPath(file) ?? []);
    return [join(root, CONFIG_FILE), ...(discovery?.inputs() ?? []), ...outputs];
  };
  return import('./tell-watcher.js').then(({ tellWatcher }) => tellWatcher(watcher, paths));
}
