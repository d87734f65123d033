import { BY_HAND, graphTrial, RIVALS, type Graph } from '../micro/graphs.js';
import type { Scenario, Target } from '../scenario.js';

const GRAPHS: readonly Omit<Graph, 'lifetime'>[] = [
  { label: '15 objects', size: 15, children: (index) => [2 * index + 1, 2 * index + 2] },
  { label: '10 deep', size: 10, children: (index) => [index + 1] },
  { label: '10 wide', size: 11, children: (index) => (index === 0 ? [1, 2, 3, 4, 5, 6, 7, 8, 9, 10] : []) },
];

const TARGETS: readonly Target[] = [
  {
    metric: 'ns',
    of: 'sinter',
    against: RIVALS.filter((name) => name !== 'nestjs'),
    rule: 'faster by',
    bound: 3,
  },
  { metric: 'ns', of: 'sinter', against: [BY_HAND], rule: 'at most', bound: 2 },
];

export const transient: Scenario = {
  name: 'transient',
  title: 'Transient graphs',
  about:
    'Each lookup makes a whole new graph: a binary tree, a chain, or a root with ten dependencies. In Sinter the beans are `@Dependent`. NestJS is absent, because it has no synchronous lookup of a transient.',
  trials: (scale) =>
    GRAPHS.slice(0, scale.tiny ? 1 : undefined).map((graph) =>
      graphTrial(scale, { ...graph, lifetime: 'transient' }, TARGETS, ['nestjs']),
    ),
};
