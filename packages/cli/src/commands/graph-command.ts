import { appendTo, simpleName, type Bean } from '#model';
import { usedBy } from '#resolution';
import { UsageError, wholeNumber, type Command } from '../command.js';
import { toDot, toMermaid, type Graph } from '../diagrams.js';
import { describeProject } from '../inspection.js';
import { beansCalled, unknownBean } from '../naming.js';

export const graphCommand: Command = {
  name: 'graph',
  summary: 'Prints the dependency graph as Mermaid or DOT.',
  options: {
    format: { value: 'mermaid|dot', summary: 'Default: mermaid.' },
    around: { value: 'bean', summary: 'Draws only this bean, what it uses, and what uses it.' },
    depth: { value: 'steps', summary: 'How far --around goes in each direction. Default: 1.' },
  },
  async run(invocation) {
    const { format = 'mermaid', around } = invocation.options;
    if (format !== 'mermaid' && format !== 'dot')
      throw new UsageError(`--format is "${format}". It must be mermaid or dot.`);
    if (around === undefined && invocation.options.depth !== undefined)
      throw new UsageError('--depth needs --around.');
    const depth = wholeNumber(invocation, 'depth', 1, 0);
    const { beans, kept, deployment } = await describeProject(invocation.root);
    const chosen = typeof around === 'string' ? beansCalled(around, beans) : [];
    if (typeof around === 'string' && chosen.length === 0)
      throw unknownBean(
        around,
        beans.map(({ label }) => label),
      );

    const uses = new Map(beans.map((bean) => [bean, [...new Set(usedBy(bean, deployment.resolver))]]));
    const users = new Map<Bean, Bean[]>();
    for (const [bean, used] of uses) for (const each of used) appendTo(users, each, bean);
    const near = new Set([...within(depth, chosen, uses), ...within(depth, chosen, users)]);
    const shown = new Set(around === undefined ? beans : beans.filter((bean) => near.has(bean)));
    const isKept = new Set(kept);
    const graph: Graph = {
      nodes: [...shown].map((bean) => ({
        id: idOf(bean),
        name: bean.label,
        file: bean.file,
        line: bean.line,
        scope: simpleName(bean.scope),
        removed: !isKept.has(bean),
        chosen: chosen.includes(bean),
      })),
      edges: [...shown].flatMap((from) =>
        uses
          .get(from)!
          .filter((to) => shown.has(to))
          .map((to) => ({ from: idOf(from), to: idOf(to) })),
      ),
    };
    return { data: graph, text: format === 'dot' ? toDot(graph) : toMermaid(graph) };
  },
};

function idOf({ index }: Bean): string {
  return `b${index}`;
}

function within(
  depth: number,
  starts: readonly Bean[],
  next: ReadonlyMap<Bean, readonly Bean[]>,
): Iterable<Bean> {
  const distances = new Map(starts.map((bean) => [bean, 0]));
  for (const [bean, distance] of distances) {
    if (distance === depth) break;
    for (const each of next.get(bean) ?? []) if (!distances.has(each)) distances.set(each, distance + 1);
  }
  return distances.keys();
}
