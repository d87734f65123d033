import { microEntrant } from '../micro/entrant.js';
import { BOOT, HARNESS, times } from '../micro/many.js';
import { runsAt } from '../scale.js';
import type { Scenario } from '../scenario.js';

const BEANS = 10;
const parts = (decorator: string): string =>
  times(
    BEANS,
    (index) =>
      `${decorator} export class Part${index} { used = 0; use(): void { counts[${index}]! += ++this.used; } }`,
  );

const SOURCES = {
  sinter: [
    "import { createContainer, RequestScoped } from 'sinter-di';",
    parts('@RequestScoped'),
    BOOT,
    times(BEANS, (index) => `const part${index} = container.get(Part${index});`),
    `const handle = async () => { ${times(BEANS, (index) => `part${index}.use();`, ' ')} };`,
    'await measureAwaited(() => container.withRequest(handle), () => counts);',
  ],
  'async-local-storage': [
    "import { AsyncLocalStorage } from 'node:async_hooks';",
    parts(''),
    `const storage = new AsyncLocalStorage<{ ${times(BEANS, (index) => `part${index}: Part${index}`, '; ')} }>();`,
    `const handle = async () => { ${times(BEANS, (index) => `storage.getStore()!.part${index}.use();`, ' ')} };`,
    `await measureAwaited(() => storage.run({ ${times(BEANS, (index) => `part${index}: new Part${index}()`, ', ')} }, handle), () => counts);`,
  ],
};

export const request: Scenario = {
  name: 'request',
  title: 'A request with ten beans',
  about:
    '`withRequest` around an async function that calls each of ten request-scoped beans once. `async-local-storage` makes the same ten objects, and reads each from a bare `AsyncLocalStorage`.',
  trials: (scale) => [
    {
      label: 'one request',
      runs: runsAt(scale),
      entrants: Object.entries(SOURCES).map(([name, lines]) =>
        microEntrant(scale, {
          name,
          program: `request-${name}`,
          source: [HARNESS, `const counts = new Array<number>(${BEANS}).fill(0);`, ...lines].join('\n'),
          many: true,
        }),
      ),
      targets: [{ metric: 'ns', of: 'sinter', against: ['async-local-storage'], rule: 'at most', bound: 3 }],
    },
  ],
};
