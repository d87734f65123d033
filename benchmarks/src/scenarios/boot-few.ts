import { FLOOR, peers } from '../boot/peers.js';
import { sinterDeployed, sinterLazy, sinterLazyPlanning } from '../boot/sinter.js';
import { atEachSize } from '../boot/sizes.js';
import type { Scenario } from '../scenario.js';

export const bootFew: Scenario = {
  name: 'boot-few',
  title: 'Unbuilt, with few beans touched',
  about:
    "The first answer needs about 4% of the beans. It is the same program with another argument, so no bean can be removed as unused. `sinter-lazy` has an index and a stored plan, and `bootstrap.loading` set to `lazy`. `sinter-lazy-planning` has no stored plan. `sinter-deployed` is a first boot from the portable index, without sources. The other two import their features statically. An app that is split by hand, with `import()` or NestJS's `LazyModuleLoader`, would load less; that is not measured.",
  sized: true,
  trials: (scale) =>
    atEachSize(
      { ...scale, beans: scale.beans.slice(0, 1) },
      {
        contenders: [
          { ...sinterLazy, pace: 0.3 },
          { ...sinterDeployed, pace: 0.3 },
          { ...sinterLazyPlanning, pace: 0.4 },
          ...peers.filter(({ name }) => name === FLOOR || name === 'nestjs'),
        ],
        question: 'few',
        targets: [
          { metric: 'ms', of: 'sinter-deployed', against: ['sinter-lazy'], rule: 'at most', bound: 1.1 },
          { metric: 'ms', of: 'sinter-lazy', against: ['nestjs'], rule: 'faster by', bound: 10 },
          { metric: 'peak MiB', of: 'sinter-lazy', against: ['nestjs'], rule: 'at most', bound: 1 / 3 },
        ],
      },
    ),
};
