import { join, relative, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { SinterError } from '#api';
import { findProjectRoot, readJsonFile, writePortableIndex } from '#discovery';
import type { DiscoverySettings } from '#model';
import { deploymentError, SETTINGS } from '#runtime';
import { UsageError, type Command } from '../command.js';

export const indexCommand: Command = {
  name: 'index',
  parameters: '[dir]',
  summary: 'Writes the portable index beside the build output.',
  async run(args) {
    const { positionals } = parseArgs({ args, allowPositionals: true });
    if (positionals.length > 1) throw new UsageError('Name at most one directory.');
    const root = findProjectRoot(resolve(positionals[0] ?? '.'));
    const { path, sources, problems } = await writePortableIndex(root, await readSelection(root));
    if (path === undefined) {
      console.error(deploymentError(problems, root).message);
      return 1;
    }
    console.log(`Indexed ${sources} source${sources === 1 ? '' : 's'} in ${relative('.', path)}.`);
    return 0;
  },
};

type Selection = Pick<DiscoverySettings, 'include' | 'exclude'>;

/** From the file alone, so that the index does not depend on the environment that it was written in. */
async function readSelection(root: string): Promise<Selection> {
  const file = (await readJsonFile(join(root, 'sinter.config.json'))) as
    | { discovery?: Partial<Selection> }
    | undefined;
  const selection = { include: file?.discovery?.include ?? [], exclude: file?.discovery?.exclude ?? [] };
  for (const key of ['include', 'exclude'] as const) {
    const { type } = SETTINGS[`discovery.${key}`];
    if (type.accepts(selection[key])) continue;
    const message = `discovery.${key} in sinter.config.json is ${JSON.stringify(selection[key])}. It must be ${type.expected}.`;
    throw new SinterError('invalid-configuration', message);
  }
  return selection;
}
