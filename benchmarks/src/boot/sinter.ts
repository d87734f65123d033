import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Report } from 'sinter-di';
import { beanModule, flavours } from 'tools/generator';
import type { Contender } from './entrant.js';
import { boot, type Boot } from './process.js';

const LAZY = { SINTER_BOOTSTRAP_LOADING: 'lazy' };

export const sinterCold: Contender = {
  name: 'sinter-cold',
  flavour: flavours.sinter,
  pace: 3,
  before: ({ directory }) =>
    rmSync(join(directory, 'node_modules/.cache/sinter'), { recursive: true, force: true }),
  verify({ report }) {
    const { files, beans } = report as Report;
    if (files.parsed < beans.discovered) throw new Error(`A cold boot parsed only ${files.parsed} files.`);
  },
};

export const sinterWarm: Contender = {
  name: 'sinter-warm',
  flavour: flavours.sinter,
  pace: 2,
  // An index left by an earlier invocation may be that of another build of Sinter.
  async setUp({ directory }) {
    await boot(directory, 'few', { env: LAZY });
  },
  verify: parses(0),
};

export const sinterLazy: Contender = { ...sinterWarm, name: 'sinter-lazy', env: LAZY };

export const sinterWarmSingleton: Contender = {
  ...sinterWarm,
  name: 'sinter-warm-singleton',
  flavour: flavours['sinter-singleton'],
};

export const sinterChanged: Contender = {
  ...sinterWarm,
  name: 'sinter-one-changed',
  // As an edit and a build would: a new first line in a bean's source, then in its output.
  before({ app, directory }) {
    const edit = `// edited ${Date.now()}\n`;
    for (const module of app.features.slice(-1).map(({ endpoint }) => beanModule(endpoint))) {
      for (const file of [`src/${module}.ts`, `dist/${module}.js`].map((path) => join(directory, path))) {
        writeFileSync(file, edit + readFileSync(file, 'utf8').replace(/^\/\/ edited .*\n/, ''));
      }
    }
  },
  verify: parses(1),
};

function parses(expected: number): (boot: Boot) => void {
  return ({ report }) => {
    const { parsed } = (report as Report).files;
    if (parsed !== expected) throw new Error(`A boot with an index parsed ${parsed} files, not ${expected}.`);
  };
}
