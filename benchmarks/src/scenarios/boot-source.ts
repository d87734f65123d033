import { flavours } from 'tools/generator';
import { editUnderDev } from '../boot/editing.js';
import { bootEntrant, type Contender } from '../boot/entrant.js';
import { boot } from '../boot/process.js';
import { editBody, moveClass } from '../boot/sinter.js';
import { counted } from '../scale.js';
import type { Entrant, Scenario } from '../scenario.js';

/** Both tsx and Sinter have their caches. */
function underTsx(name: 'sinter' | 'no-container', beans: number): Entrant {
  const contender: Contender = {
    name: `${name}-tsx`,
    flavour: flavours[name],
    pace: 7,
    command: ['--import', import.meta.resolve('tsx'), 'src/main.ts'],
    async setUp({ directory }) {
      for (let count = 0; count < (name === 'sinter' ? 2 : 1); count++) await boot(directory, 'few', this);
    },
  };
  const entrant = bootEntrant(contender, 'few', { beans });
  return {
    ...entrant,
    async prepare(workshop) {
      const run = await entrant.prepare(workshop);
      return async () => ({ metrics: { ms: (await run()).metrics['ms']! } });
    },
  };
}

export const bootSource: Scenario = {
  name: 'boot-source',
  title: 'From source, while editing',
  about:
    'The answer needs 4% of the beans. Under tsx it is a whole start with warm caches, in which both apps load every bean. Under `sinter dev` it is the time from saving a file to the next answer: `sinter-dev` after an edit inside a method, which keeps the plan, and `sinter-dev-replanning` after one that moves the class, which does not.',
  sized: true,
  trials: (scale) =>
    scale.beans.slice(0, 1).map((beans) => ({
      label: counted(beans, 'beans'),
      runs: scale.runs ?? 3,
      entrants: [
        editUnderDev('sinter-dev', beans, editBody),
        editUnderDev('sinter-dev-replanning', beans, moveClass),
        underTsx('sinter', beans),
        underTsx('no-container', beans),
      ],
      targets: [
        { metric: 'ms', of: 'sinter-tsx', against: ['no-container-tsx'], rule: 'at most', bound: 1.1 },
        ...['sinter-dev', 'sinter-dev-replanning'].map(
          (of) => ({ metric: 'ms', of, against: ['no-container-tsx'], rule: 'faster by', bound: 6 }) as const,
        ),
      ],
    })),
};
