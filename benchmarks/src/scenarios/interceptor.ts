import { microEntrant } from '../micro/entrant.js';
import { BOOT, callEach, classesAt, counters, HARNESS, lookUpEach, times } from '../micro/many.js';
import { runsAt } from '../scale.js';
import type { Scenario } from '../scenario.js';

const AROUND = 'around(call: InvocationContext): unknown { seen++; return call.proceed(); }';

function sources(count: number): Record<string, string[]> {
  const measure = callEach(count, `[seen / ${count}]`);
  return {
    sinter: [
      "import { AroundInvoke, createContainer, Interceptor, interceptorBinding, Priority, Singleton, type InvocationContext } from 'sinter-di';",
      "export const Watched = interceptorBinding('Watched');",
      `@Interceptor @Watched @Priority(100) export class Watcher { @AroundInvoke ${AROUND} }`,
      counters(count, '@Singleton', '@Watched'),
      BOOT,
      lookUpEach(count),
      measure,
    ],
    'by-hand': [
      `class InvocationContext {
  constructor(readonly target: object, readonly method: Function, readonly parameters: unknown[]) {}
  proceed(): unknown { return this.method.apply(this.target, this.parameters); }
}`,
      `class Watcher { ${AROUND} }`,
      counters(count),
      times(
        count,
        (index) => `class Watched${index} extends Counter${index} {
  readonly #watcher = new Watcher();
  override add(amount: number): number { return this.#watcher.around(new InvocationContext(this, super.add, [amount])) as number; }
}`,
      ),
      `const all = [${times(count, (index) => `new Watched${index}()`, ', ')}];`,
      measure,
    ],
  };
}

export const interceptor: Scenario = {
  name: 'interceptor',
  title: 'One interceptor',
  about:
    'The interceptor counts the call and proceeds, on beans of 200 classes in turn. `by-hand` has a subclass for each, which makes a context object for the call and passes it to the same interceptor.',
  trials: (scale) => [
    {
      label: 'one call',
      runs: runsAt(scale),
      entrants: Object.entries(sources(classesAt(scale))).map(([name, lines]) =>
        microEntrant(scale, {
          name,
          program: `interceptor-${name}`,
          source: [HARNESS, 'let seen = 0;', ...lines].join('\n'),
          many: true,
        }),
      ),
      targets: [{ metric: 'ns', of: 'sinter', against: ['by-hand'], rule: 'at most', bound: 2 }],
    },
  ],
};
