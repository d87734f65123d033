import { shortRunsAt, type Scale } from '../scale.js';
import type { Target, Trial } from '../scenario.js';
import { microEntrant } from './entrant.js';
import { libraries, type Library, type Lifetime, type Part } from './libraries.js';

export interface Graph {
  readonly label: string;
  readonly lifetime: Lifetime;
  readonly size: number;
  /** The numbers of the objects that this one injects, all higher than its own. The root is 0. */
  readonly children: (index: number) => number[];
}

export const BY_HAND = 'by-hand';
export const RIVALS = Object.keys(libraries).filter((name) => name !== 'sinter' && name !== BY_HAND);

/** Each library looks up the root of the same tree of classes. */
export function graphTrial(
  scale: Scale,
  graph: Graph,
  targets: readonly Target[],
  without: readonly string[] = [],
): Trial {
  const entrants = Object.entries(libraries)
    .filter(([name]) => !without.includes(name))
    .map(([name, library]) =>
      microEntrant(scale, {
        name,
        program: `${graph.label.replaceAll(' ', '-')}-${name}`,
        source: sourceOf(graph, library),
      }),
    );
  return { label: graph.label, runs: shortRunsAt(scale), entrants, targets };
}

function sourceOf({ lifetime, size, children }: Graph, library: Library): string {
  const part = (index: number): Part => ({
    type: `Part${index}`,
    key: `part${index}`,
    needs: children(index)
      .filter((child) => child < size)
      .map(part),
  });
  const root = part(0);
  const parts = Array.from({ length: size }, (_, index) => part(index)).reverse();
  const { imports, decorator = '', member, setup, lookup } = library(parts, root, lifetime);
  return [
    imports,
    "import { measureGraph } from './harness.js';",
    ...parts.map((each) => {
      const parameters = each.needs.map(({ key, type }) => `readonly ${key}: ${type}`).join(', ');
      return `${decorator} export class ${each.type} { ${member?.(each) ?? ''} constructor(${parameters}) {} }`;
    }),
    ...setup,
    `measureGraph(() => ${lookup}, ${size}, '${lifetime}');`,
  ].join('\n');
}
