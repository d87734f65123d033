import { bootEntrant } from '../boot/entrant.js';
import { peers } from '../boot/peers.js';
import { sinterCold, sinterLazy, sinterWarm, sinterWarmSingleton } from '../boot/sinter.js';
import type { Scenario } from '../scenario.js';

const contenders = [sinterCold, sinterWarm, sinterWarmSingleton, sinterLazy, ...peers];

export const bootAll: Scenario = {
  name: 'boot-all',
  title: 'Whole process to a first answer that needs every bean',
  entrants: contenders.map((contender) => bootEntrant(contender, 'all')),
  targets: [
    { metric: 'ms', numerator: 'sinter-warm', denominator: 'no-container', atMost: 1.25, beans: 5000 },
  ],
};
