import { FLOOR, peers } from '../boot/peers.js';
import {
  sinterBodyEdited,
  sinterClassMoved,
  sinterCold,
  sinterLazy,
  sinterPlanning,
  sinterWarm,
  sinterWarmSingleton,
} from '../boot/sinter.js';
import { atEachSize } from '../boot/sizes.js';
import type { Scenario } from '../scenario.js';

const REFLECTING = ['nestjs', 'inversify', 'tsyringe'];

export const bootAll: Scenario = {
  name: 'boot-all',
  title: 'Unbuilt, with every bean used',
  about:
    'The first answer needs every bean. `sinter-warm` has an index and a [stored plan](discovery.md#the-stored-plan), as from the third boot on, and loads eagerly, the default. `sinter-planning` has only the index. `sinter-cold` is a first boot, with neither. Two entrants follow an edit to one file: `sinter-body-edited` one inside a method, which keeps the plan, and `sinter-class-moved` one that moves the class down a line, which does not. `sinter-warm-singleton` has `@Singleton` beans, and so no client proxies. The peers that autowire are NestJS, Inversify, tsyringe and awilix; the other two are given each list of dependencies.',
  sized: true,
  trials: (scale) =>
    atEachSize(scale, {
      contenders: [
        sinterWarm,
        sinterWarmSingleton,
        sinterLazy,
        sinterPlanning,
        sinterBodyEdited,
        sinterClassMoved,
        sinterCold,
        ...peers,
      ],
      question: 'all',
      targets: [
        { metric: 'ms', of: 'sinter-warm', against: [FLOOR], rule: 'at most', bound: 1.25 },
        { metric: 'ms', of: 'sinter-warm', against: ['nestjs'], rule: 'faster by', bound: 2 },
        { metric: 'ms', of: 'sinter-warm', against: [...REFLECTING, 'awilix'], rule: 'faster by', bound: 1 },
        { metric: 'ms', of: 'sinter-cold', against: REFLECTING, rule: 'faster by', bound: 1 },
        { metric: 'ms', of: sinterBodyEdited.name, against: ['sinter-warm'], rule: 'at most', bound: 1.1 },
        { metric: 'ms', of: sinterClassMoved.name, against: ['sinter-warm'], rule: 'at most', bound: 1.1 },
      ],
    }),
};
