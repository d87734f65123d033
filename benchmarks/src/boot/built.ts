import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { flavours } from 'tools/generator';
import { nodeOf, runNode, SINTER } from '../node.js';
import type { Contender } from './entrant.js';
import { isBoot } from './sinter.js';

/** It looks at every class, and changes some. */
const EXTENSION = `import { Extension, Observes, Unremovable, type ProcessAnnotatedType } from 'sinter-di';
@Extension({ buildTime: true })
export class KeepEndpoints {
  @Observes keep({ type }: ProcessAnnotatedType): void {
    if (type.name.endsWith('Endpoint')) type.add(Unremovable);
  }
}
`;

const made = new Set<string>();

/** What `sinter build` makes, under the Node that is to run it. Its first boot is like any other. */
export function built(
  kind: 'plain' | 'extension' | 'warmed',
  launch: Pick<Contender, 'node' | 'env'> = {},
): Contender {
  const out = `build/${kind}-${launch.node ?? 'own'}`;
  return {
    ...launch,
    name: kind === 'plain' ? 'sinter-built' : `sinter-built-${kind}`,
    flavour: kind === 'extension' ? { ...flavours.sinter, name: 'sinter-extension' } : flavours.sinter,
    pace: 0.5,
    command: [`${out}/main.js`],
    verify: isBoot(0, 'stored'),
    setUp({ directory }) {
      if (made.size === made.add(join(directory, out)).size) return;
      if (kind === 'extension') writeFileSync(join(directory, 'src/keep-endpoints.ts'), EXTENSION);
      const flags = kind === 'warmed' ? ['--warm-up', '--', 'all'] : [];
      runNode(directory, [SINTER, 'build', 'src/main.ts', '--out', out, ...flags], {}, nodeOf(launch.node));
    },
  };
}
