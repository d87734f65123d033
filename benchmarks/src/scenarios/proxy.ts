import { microEntrant } from '../micro/entrant.js';
import { shortRunsAt } from '../scale.js';
import type { Scenario } from '../scenario.js';

export const proxy: Scenario = {
  name: 'proxy',
  title: 'A call through a client proxy',
  about:
    'A method that adds to a field, called on an injected reference. `async-local-storage` reads the object from a bare `AsyncLocalStorage` for each call, for reference.',
  trials: (scale) => [
    {
      label: 'one call',
      runs: shortRunsAt(scale),
      entrants: [
        microEntrant(scale, { name: 'sinter-application', program: 'proxy-sinter', variant: 'application' }),
        microEntrant(scale, { name: 'sinter-request', program: 'proxy-sinter', variant: 'request' }),
        ...['direct', 'async-local-storage'].map((name) =>
          microEntrant(scale, { name, program: 'proxy-by-hand', variant: name }),
        ),
      ],
      targets: [
        { metric: 'ns', of: 'sinter-application', against: ['direct'], rule: 'at most', bound: 1.5 },
        { metric: 'ns', of: 'sinter-request', against: ['direct'], rule: 'at most', bound: 3 },
      ],
    },
  ],
};
