import { cpSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Report } from 'sinter-di';
import { beanModule, flavours } from 'tools/generator';
import { NO_STORED_PLAN } from '../child-environment.js';
import { runSinter } from '../node.js';
import type { Contender } from './entrant.js';
import { boot, type Boot } from './process.js';

export const LAZY = { SINTER_BOOTSTRAP_LOADING: 'lazy' };
const COLD_CACHE = 'node_modules/.cache/sinter-cold';

export const sinterCold: Contender = {
  name: 'sinter-cold',
  flavour: flavours.sinter,
  pace: 3,
  env: { SINTER_DISCOVERY_CACHE: COLD_CACHE },
  before: ({ directory }) => rmSync(join(directory, COLD_CACHE), { recursive: true, force: true }),
  verify({ report }) {
    const { files } = report as Report;
    if (files.parsed < files.found) throw new Error(`A cold boot parsed only ${files.parsed} files.`);
  },
};

export const sinterWarm: Contender = {
  name: 'sinter-warm',
  flavour: flavours.sinter,
  pace: 2,
  // The first boot writes the index, and the second stores its plan.
  async setUp({ directory }) {
    for (let count = 0; count < 2; count++) await boot(directory, 'few', this);
  },
  verify: isBoot(0, 'stored'),
};

export const sinterLazy: Contender = { ...sinterWarm, name: 'sinter-lazy', env: LAZY };

/** The build and its portable index, without sources or a cache. */
export const sinterDeployed: Contender = {
  ...sinterLazy,
  name: 'sinter-deployed',
  command: ['deployed/dist/main.js'],
  setUp({ directory }) {
    const home = join(directory, 'deployed');
    rmSync(home, { recursive: true, force: true });
    runSinter(directory, ['index']);
    for (const name of ['dist', 'package.json'])
      cpSync(join(directory, name), join(home, name), { recursive: true });
    symlinkSync(join(directory, 'node_modules'), join(home, 'node_modules'), 'junction');
    rmSync(join(directory, 'dist/sinter-index.jsonl'));
  },
};

export const sinterWarmSingleton: Contender = {
  ...sinterWarm,
  name: 'sinter-warm-singleton',
  flavour: flavours['sinter-singleton'],
};

/** With an index, and without a stored plan. */
export const sinterPlanning: Contender = {
  ...sinterWarm,
  name: 'sinter-planning',
  env: NO_STORED_PLAN,
  async setUp({ directory }) {
    await boot(directory, 'few', { env: { ...NO_STORED_PLAN, ...LAZY } });
  },
  verify: isBoot(0, 'made'),
};

export const sinterLazyPlanning: Contender = {
  ...sinterPlanning,
  name: 'sinter-lazy-planning',
  env: { ...NO_STORED_PLAN, ...LAZY },
};

export const editBody = (text: string): string =>
  text.replace(/(checksum\(\)[^{\n]*\{).*/, `$1 // ${Date.now()}`);
export const moveClass = (text: string): string => `//\n${text}`;

export const sinterBodyEdited = editing('sinter-body-edited', 'stored', editBody);
export const sinterClassMoved = editing('sinter-class-moved', 'made', moveClass);

/** As an edit and a build would, it changes a bean's source and its output before each boot, in an app of its own. */
function editing(name: string, plan: Report['plan'], edit: (text: string) => string): Contender {
  return {
    ...sinterWarm,
    name,
    flavour: { ...flavours.sinter, name },
    before({ app, directory }) {
      for (const module of app.features.slice(-1).map(({ endpoint }) => beanModule(endpoint))) {
        for (const file of [`src/${module}.ts`, `dist/${module}.js`].map((path) => join(directory, path))) {
          writeFileSync(file, edit(readFileSync(file, 'utf8')));
        }
      }
    },
    verify: isBoot(1, plan),
  };
}

export function isBoot(parsed: number, plan: Report['plan']): (boot: Boot) => void {
  return (result) => {
    const report = result.report as Report;
    if (report.files.parsed === parsed && report.plan === plan) return;
    throw new Error(
      `A boot parsed ${report.files.parsed} files and its plan was ${report.plan}, not ${parsed} and ${plan}.`,
    );
  };
}
