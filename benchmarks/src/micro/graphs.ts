import { runsAt, shortRunsAt, type Scale } from '../scale.js';
import type { Target, Trial } from '../scenario.js';
import { microEntrant } from './entrant.js';
import { libraries, type Library, type Lifetime, type Part } from './libraries.js';

export interface Graph {
  readonly label: string;
  readonly lifetime: Lifetime;
  readonly size: number;
  /** How many such graphs there are, each of classes of its own. They are looked up in turn. */
  readonly copies?: number;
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
        many: graph.copies !== undefined,
      }),
    );
  return { label: graph.label, runs: graph.copies ? runsAt(scale) : shortRunsAt(scale), entrants, targets };
}

function sourceOf({ lifetime, size, children, copies = 1 }: Graph, library: Library): string {
  const part = (copy: number, index: number): Part => ({
    type: `Part${copy * size + index}`,
    key: `part${copy * size + index}`,
    needs: children(index)
      .filter((child) => child < size)
      .map((child) => part(copy, child)),
  });
  const roots = Array.from({ length: copies }, (_, copy) => part(copy, 0));
  const parts = roots.flatMap((_, copy) =>
    Array.from({ length: size }, (__, index) => part(copy, index)).reverse(),
  );
  const { imports, decorator = '', member, setup } = library(parts, roots[0]!, lifetime);
  return [
    imports,
    "import { measureGraph } from './harness.js';",
    ...parts.map((each) => {
      const parameters = each.needs.map(({ key, type }) => `readonly ${key}: ${type}`).join(', ');
      return `${decorator} export class ${each.type} { ${member?.(each) ?? ''} constructor(${parameters}) {} }`;
    }),
    ...setup,
    `measureGraph([${roots.map((root) => `() => ${library([], root, lifetime).lookup}`).join(',\n')}], ${size}, '${lifetime}');`,
  ].join('\n');
}
