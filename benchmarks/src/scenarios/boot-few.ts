import { bootEntrant } from '../boot/entrant.js';
import { peers } from '../boot/peers.js';
import { sinterLazy, sinterWarm } from '../boot/sinter.js';
import type { Scenario } from '../scenario.js';

export const bootFew: Scenario = {
  name: 'boot-few',
  title: 'Whole process to a first answer that needs about 4% of the beans',
  entrants: [sinterWarm, sinterLazy, ...peers].map((contender) => bootEntrant(contender, 'few')),
  targets: [{ metric: 'ms', numerator: 'nestjs', denominator: 'sinter-lazy', atLeast: 10, beans: 5000 }],
};
