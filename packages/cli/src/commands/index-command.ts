import { join, relative } from 'node:path';
import { SinterError } from '#api';
import { readJsonFile, writePortableIndex } from '#discovery';
import type { DiscoverySettings } from '#model';
import { count, deploymentError, indexPlanner, SETTINGS } from '#boot';
import type { Command } from '../command.js';
import { withProgress } from '../terminal.js';

export const indexCommand: Command = {
  name: 'index',
  summary: 'Writes the portable index beside the build output.',
  async run({ root }) {
    const { path, sources, problems } = await withProgress('Indexing the project...', async () =>
      writePortableIndex(root, await readSelection(root), indexPlanner(root)),
    );
    if (path === undefined) throw deploymentError(problems, root);
    return {
      data: { path, sources },
      text: `Indexed ${count(sources, 'source')} in ${relative('.', path)}.`,
    };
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
