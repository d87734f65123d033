import type { Image } from '#image';
import { summarize } from '#model';
import { tellWatcher, type Watcher } from './tell-watcher.js';

/** What one boot has read. */
export interface BootInputs {
  /** The path of the project's configuration file, which need not exist. */
  readonly configFile: string;
  /** Undefined if the boot failed on its settings, before it had looked for sources. */
  readonly image: Image | undefined;
  /** The program runs its TypeScript sources, so their compiled outputs do not matter to it. */
  readonly runsSource: boolean;
}

/** The configuration files of the projects that the watcher has been told of. */
const told = new Set<string>();

/** Has the watcher restart the program when a file that the boot has read changes, or when a source is added. */
export async function watchInputs(watcher: Watcher, inputs: BootInputs): Promise<void> {
  if (told.has(inputs.configFile)) return;
  told.add(inputs.configFile);
  await tellWatcher(watcher, () => pathsOf(inputs));
}

function pathsOf({ configFile, image, runsSource }: BootInputs): string[] {
  if (!image) return [configFile];
  const outputs = runsSource
    ? []
    : summarize(image.modules).files.flatMap((file) => image.layout.outputPath(file) ?? []);
  return [configFile, ...image.inputs(), ...outputs];
}
