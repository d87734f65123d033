import { BY_HAND, graphTrial, RIVALS } from '../micro/graphs.js';
import { classesAt } from '../micro/many.js';
import type { Scenario } from '../scenario.js';

/** NestJS has no synchronous lookup of a transient, and typed-inject would walk a chain of 800 providers. */
const ABSENT = ['nestjs', 'typed-inject'];

export const transient: Scenario = {
  name: 'transient',
  title: 'Making dependent objects',
  about:
    'Each lookup makes a new root with three dependencies, and 200 such graphs of different classes take turns. In Sinter the beans are `@Dependent`. NestJS is absent, because it has no synchronous lookup of a transient, and typed-inject, because it is not meant for one injector of so many classes.',
  trials: (scale) => [
    graphTrial(
      scale,
      {
        label: '4 objects',
        lifetime: 'transient',
        size: 4,
        copies: classesAt(scale),
        children: (index) => (index === 0 ? [1, 2, 3] : []),
      },
      [
        {
          metric: 'ns',
          of: 'sinter',
          against: RIVALS.filter((name) => !ABSENT.includes(name)),
          rule: 'faster by',
          bound: 1,
        },
        { metric: 'ns', of: 'sinter', against: [BY_HAND], rule: 'at most', bound: 2 },
      ],
      ABSENT,
    ),
  ],
};
