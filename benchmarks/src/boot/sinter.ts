import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Report } from 'sinter-di';
import { flavours } from 'tools/generator';
import type { Contender } from './entrant.js';
import { boot } from './process.js';

export const sinterCold: Contender = {
  name: 'sinter-cold',
  flavour: flavours.sinter,
  before: (directory) => rmSync(indexOf(directory), { recursive: true, force: true }),
  verify({ report }) {
    const { files, beans } = report as Report;
    if (files.parsed < beans.discovered) throw new Error(`A cold boot parsed only ${files.parsed} files.`);
  },
};

export const sinterWarm: Contender = {
  name: 'sinter-warm',
  flavour: flavours.sinter,
  async before(directory) {
    if (!existsSync(indexOf(directory))) await boot(directory, 'few');
  },
  verify({ report }) {
    const { files } = report as Report;
    if (files.parsed > 0) throw new Error(`A warm boot parsed ${files.parsed} files.`);
  },
};

export const sinterLazy: Contender = {
  ...sinterWarm,
  name: 'sinter-lazy',
  env: { SINTER_BOOTSTRAP_LOADING: 'lazy' },
};

export const sinterWarmSingleton: Contender = {
  ...sinterWarm,
  name: 'sinter-warm-singleton',
  flavour: flavours['sinter-singleton'],
};

function indexOf(directory: string): string {
  return join(directory, 'node_modules', '.cache', 'sinter');
}
