import { microEntrant } from '../micro/entrant.js';
import { BOOT, times } from '../micro/many.js';
import { runsAt } from '../scale.js';
import type { Scenario } from '../scenario.js';

const NAMES = 8;
const measure = (lookup: string): string =>
  `measureGraph([${times(NAMES, (index) => `'store${index}'`, ', ')}].map((name) => () => ${lookup}), 1, 'singleton');`;

const SOURCES = {
  sinter: [
    "import { createContainer, Named, Singleton } from 'sinter-di';",
    times(
      NAMES,
      (index) => `@Singleton @Named('store${index}') export class Store${index} implements Store {}`,
    ),
    BOOT,
    measure("container.get<Store>('Store', Named(name))"),
  ],
  inversify: [
    "import { Container, injectable } from 'inversify';",
    times(NAMES, (index) => `@injectable() export class Store${index} implements Store {}`),
    'const container = new Container();',
    times(
      NAMES,
      (index) =>
        `container.bind<Store>('Store').to(Store${index}).inSingletonScope().whenNamed('store${index}');`,
    ),
    measure("container.get<Store>('Store', { name })"),
  ],
};

export const namedLookup: Scenario = {
  name: 'named-lookup',
  title: 'Lookup by key and qualifier',
  about:
    "`get('Store', Named(name))` for eight singletons in turn, with a new qualifier for each lookup. It hits the LRU cache. Inversify's is `get('Store', { name })`.",
  trials: (scale) => [
    {
      label: 'one lookup',
      runs: runsAt(scale),
      entrants: Object.entries(SOURCES).map(([name, lines]) =>
        microEntrant(scale, {
          name,
          program: `named-${name}`,
          source: [
            "import { measureGraph } from './harness.js';",
            'export interface Store {}',
            ...lines,
          ].join('\n'),
        }),
      ),
      targets: [{ metric: 'ns', of: 'sinter', against: ['inversify'], rule: 'faster by', bound: 1 }],
    },
  ],
};
