import { FLOOR, peers } from '../boot/peers.js';
import { sinterChanged, sinterCold, sinterLazy, sinterWarm, sinterWarmSingleton } from '../boot/sinter.js';
import { atEachSize } from '../boot/sizes.js';
import type { Scenario } from '../scenario.js';

const REFLECTING = ['nestjs', 'inversify', 'tsyringe'];

export const bootAll: Scenario = {
  name: 'boot-all',
  title: 'Boot with every bean used',
  about:
    'The first answer needs every bean. `sinter-warm` has an index and loads eagerly, the default. `sinter-cold` is a first boot, with no index. `sinter-one-changed` follows an edit to one file. `sinter-warm-singleton` has `@Singleton` beans, and so no client proxies. The peers that autowire are NestJS, Inversify, tsyringe and awilix; the other two are given each list of dependencies.',
  sized: true,
  trials: (scale) =>
    atEachSize(scale, {
      contenders: [sinterWarm, sinterWarmSingleton, sinterLazy, sinterChanged, sinterCold, ...peers],
      question: 'all',
      targets: [
        { metric: 'ms', of: 'sinter-warm', against: [FLOOR], rule: 'at most', bound: 1.25 },
        { metric: 'ms', of: 'sinter-warm', against: ['nestjs'], rule: 'faster by', bound: 2 },
        { metric: 'ms', of: 'sinter-warm', against: [...REFLECTING, 'awilix'], rule: 'faster by', bound: 1 },
        { metric: 'ms', of: 'sinter-cold', against: REFLECTING, rule: 'faster by', bound: 1 },
        { metric: 'ms', of: 'sinter-one-changed', against: ['sinter-warm'], rule: 'at most', bound: 1.1 },
      ],
    }),
};
