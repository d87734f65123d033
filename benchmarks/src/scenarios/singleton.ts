import { graphTrial, RIVALS } from '../micro/graphs.js';
import type { Scenario } from '../scenario.js';

export const singleton: Scenario = {
  name: 'singleton',
  title: 'Singleton lookup',
  about:
    'Asking the container for a singleton that exists. Within 5% counts as level. typed-inject walks a chain of providers, and this one is the nearest: its best case. `by-hand` reads a constant, and so shows what the harness costs.',
  trials: (scale) => [
    graphTrial(
      scale,
      { label: 'one lookup', lifetime: 'singleton', size: 3, children: (index) => [index + 1] },
      [{ metric: 'ns', of: 'sinter', against: RIVALS, rule: 'at most', bound: 1.05 }],
    ),
  ],
};
