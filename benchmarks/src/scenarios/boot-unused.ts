import { FLOOR, peers } from '../boot/peers.js';
import { sinterWarm } from '../boot/sinter.js';
import { atEachSize } from '../boot/sizes.js';
import type { Scenario } from '../scenario.js';

export const bootUnused: Scenario = {
  name: 'boot-unused',
  title: 'Unbuilt, with half the beans unused',
  about:
    'Nothing reaches half of the beans. Sinter validates them and never imports them. The hand-wired app imports and creates them all.',
  sized: true,
  trials: (scale) =>
    atEachSize(scale, {
      contenders: [{ ...sinterWarm, pace: 1.2 }, ...peers.filter(({ name }) => name === FLOOR)],
      question: 'all',
      unused: 0.5,
      targets: [{ metric: 'ms', of: 'sinter-warm', against: [FLOOR], rule: 'faster by', bound: 1 }],
    }),
};
