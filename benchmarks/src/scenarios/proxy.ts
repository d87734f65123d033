import { microEntrant } from '../micro/entrant.js';
import { BOOT, callEach, classesAt, counters, HARNESS, lookUpEach, times } from '../micro/many.js';
import { runsAt } from '../scale.js';
import type { Scenario } from '../scenario.js';

function sources(count: number): Record<string, string[]> {
  const scoped = (scope: string): string[] => [
    `import { createContainer, ${scope} } from 'sinter-di';`,
    counters(count, `@${scope}`),
    BOOT,
    lookUpEach(count),
  ];
  return {
    'sinter-application': [...scoped('ApplicationScoped'), callEach(count)],
    'sinter-request': [...scoped('RequestScoped'), `await container.withRequest(() => ${callEach(count)});`],
    direct: [
      counters(count),
      `const all = [${times(count, (index) => `new Counter${index}()`, ', ')}];`,
      callEach(count),
    ],
  };
}

export const proxy: Scenario = {
  name: 'proxy',
  title: 'A call through a client proxy',
  about: 'A method that adds to a field, called from one place on beans of 200 classes in turn.',
  trials: (scale) => [
    {
      label: 'one call',
      runs: runsAt(scale),
      entrants: Object.entries(sources(classesAt(scale))).map(([name, lines]) =>
        microEntrant(scale, {
          name,
          program: `proxy-${name}`,
          source: [HARNESS, ...lines].join('\n'),
          many: true,
        }),
      ),
      targets: [{ metric: 'ns', of: 'sinter-application', against: ['direct'], rule: 'at most', bound: 2 }],
    },
  ],
};
