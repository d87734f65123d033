import { graphTrial, RIVALS } from '../micro/graphs.js';
import { classesAt } from '../micro/many.js';
import type { Scenario } from '../scenario.js';

export const singleton: Scenario = {
  name: 'singleton',
  title: 'Singleton lookup',
  about:
    'Asking the container for singletons of 200 classes in turn. Within 5% counts as level. typed-inject is absent, because it would walk a chain of as many providers. `by-hand` reads a constant, and so shows what the harness costs.',
  trials: (scale) => [
    graphTrial(
      scale,
      { label: 'one lookup', lifetime: 'singleton', size: 1, copies: classesAt(scale), children: () => [] },
      [
        {
          metric: 'ns',
          of: 'sinter',
          against: RIVALS.filter((name) => name !== 'typed-inject'),
          rule: 'at most',
          bound: 1.05,
        },
      ],
      ['typed-inject'],
    ),
  ],
};
