import { built } from '../boot/built.js';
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
  about:
    'What a container costs a script. Only `sinter-built` has been through `sinter build`. `empty-process` is one ES module that answers at once.',
  trials: (scale) => [
    {
      label: '20 beans',
      runs: shortRunsAt(scale),
      entrants: [
        ...[built('plain'), sinterWarm, ...peers].map((each) => bootEntrant(each, 'all', { beans: 20 })),
        empty,
      ],
      targets: [
        { metric: 'ms', of: 'sinter-built', against: [empty.name], rule: 'at most', bound: 1.5 },
        { metric: 'ms', of: 'sinter-warm', against: ['nestjs'], rule: 'faster by', bound: 1 },
      ],
    },
  ],
};
