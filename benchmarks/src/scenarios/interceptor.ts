import { microEntrant } from '../micro/entrant.js';
import { shortRunsAt } from '../scale.js';
import type { Scenario } from '../scenario.js';

export const interceptor: Scenario = {
  name: 'interceptor',
  title: 'One interceptor',
  about:
    'The interceptor counts the call and proceeds. `by-hand` is a subclass that makes a context object for each call and passes it to the same interceptor.',
  trials: (scale) => [
    {
      label: 'one call',
      runs: shortRunsAt(scale),
      entrants: ['sinter', 'by-hand'].map((name) =>
        microEntrant(scale, { name, program: `interceptor-${name}` }),
      ),
      targets: [{ metric: 'ns', of: 'sinter', against: ['by-hand'], rule: 'at most', bound: 2 }],
    },
  ],
};
