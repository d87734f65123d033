import { microEntrant } from '../micro/entrant.js';
import { shortRunsAt } from '../scale.js';
import type { Scenario } from '../scenario.js';

export const event: Scenario = {
  name: 'event',
  title: 'An event with three observers',
  about:
    "A new payload goes synchronously to a method of each of three objects, through an injected `Event<T>` or Node's `EventEmitter`.",
  trials: (scale) => [
    {
      label: 'one event',
      runs: shortRunsAt(scale),
      entrants: ['sinter', 'emitter'].map((name) => microEntrant(scale, { name, program: `event-${name}` })),
      targets: [{ metric: 'ns', of: 'sinter', against: ['emitter'], rule: 'at most', bound: 2 }],
    },
  ],
};
