import { buildEmptyApp } from '../boot/empty.js';
import { bootEntrant, sampleOf } from '../boot/entrant.js';
import { peers } from '../boot/peers.js';
import { boot } from '../boot/process.js';
import { sinterWarm } from '../boot/sinter.js';
import { shortRunsAt } from '../scale.js';
import type { Entrant, Scenario } from '../scenario.js';

const empty: Entrant = {
  name: 'empty-process',
  seconds: 0.05,
  prepare(workshop) {
    const directory = buildEmptyApp(workshop);
    return async () => sampleOf(await boot(directory, 'all'));
  },
};

export const bootSmall: Scenario = {
  name: 'boot-small',
  title: 'Boot of a small app',
  about: 'What a container costs a script. `empty-process` is one ES module that answers at once.',
  trials: (scale) => [
    {
      label: '20 beans',
      runs: shortRunsAt(scale),
      entrants: [...[sinterWarm, ...peers].map((each) => bootEntrant(each, 'all', { beans: 20 })), empty],
      targets: [
        { metric: 'ms', of: 'sinter-warm', against: [empty.name], rule: 'over by', bound: 40 },
        { metric: 'ms', of: 'sinter-warm', against: ['nestjs'], rule: 'faster by', bound: 1 },
      ],
    },
  ],
};
