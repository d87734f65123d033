import { join, relative } from 'node:path';
import { SinterError } from '#api';
import { readJsonFile, writePortableIndex, type IndexSettings } from '#discovery';
import { count, deploymentError, indexPlanner, SETTINGS } from '#boot';
import { FRAMEWORKS } from '#build/frameworks';
import type { Command } from '../command.js';
import { withProgress } from '../terminal.js';

export const indexCommand: Command = {
  name: 'index',
  summary: 'Writes the portable index beside the build output.',
  async run({ root }) {
    const { path, sources, problems } = await withProgress('Indexing the project...', async () =>
      writePortableIndex(root, await readSelection(root), indexPlanner(root, FRAMEWORKS)),
    );
    if (path === undefined) throw deploymentError(problems, root);
    return {
      data: { path, sources },
      text: `Indexed ${count(sources, 'source')} in ${relative('.', path)}.`,
    };
  },
};

/** From the file alone, so that the index does not depend on the environment that it was written in. */
async function readSelection(root: string): Promise<IndexSettings> {
  const file = (await readJsonFile(join(root, 'sinter.config.json'))) as
    | { discovery?: Partial<IndexSettings> }
    | undefined;
  const { include = [], exclude = [], tsconfig, outDir, followImports } = { ...file?.discovery };
  const selection = { include, exclude, tsconfig, outDir, followImports };
  for (const [key, value] of Object.entries(selection)) {
    const { type } = SETTINGS[`discovery.${key as keyof IndexSettings}`];
    if (value === undefined || type.accepts(value)) continue;
    const message = `discovery.${key} in sinter.config.json is ${JSON.stringify(value)}. It must be ${type.expected}.`;
    throw new SinterError('invalid-configuration', message);
  }
  return selection;
}
