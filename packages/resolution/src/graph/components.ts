import type { Bean } from '#model';

interface NodeVisit<Node> {
  readonly node: Node;
  readonly next: readonly Node[];
  /** The node's position in the order of first visits. It becomes -1 once the node's component is complete. */
  order: number;
  lowest: number;
  followed: number;
}

/**
 * The strongly connected components of what `starts` lead to, each after those that it depends on.
 * Tarjan's algorithm, with a stack of its own, since a chain of beans can be deeper than the call stack.
 */
export function components<Node>(
  starts: Iterable<Node>,
  successors: (node: Node) => readonly Node[],
): Node[][] {
  const visits = new Map<Node, NodeVisit<Node>>();
  const path: NodeVisit<Node>[] = [];
  const open: NodeVisit<Node>[] = [];
  const found: Node[][] = [];
  const enter = (node: Node): void => {
    const visit = { node, next: successors(node), order: visits.size, lowest: visits.size, followed: 0 };
    visits.set(node, visit);
    path.push(visit);
    open.push(visit);
  };

  for (const start of starts) {
    if (!visits.has(start)) enter(start);
    while (path.length > 0) {
      const visit = path[path.length - 1]!;
      if (visit.followed < visit.next.length) {
        const next = visit.next[visit.followed++]!;
        const seen = visits.get(next);
        if (!seen) enter(next);
        else if (seen.order >= 0) visit.lowest = Math.min(visit.lowest, seen.order);
        continue;
      }
      path.pop();
      if (visit.lowest < visit.order) {
        const parent = path[path.length - 1]!;
        parent.lowest = Math.min(parent.lowest, visit.lowest);
        continue;
      }
      const component = open.splice(open.lastIndexOf(visit));
      for (const member of component) member.order = -1;
      found.push(component.map((member) => member.node));
    }
  }
  return found;
}

/** Each bean that `starts` lead to, with the bean before it on a shortest way there. */
export function reach(
  starts: Iterable<Bean>,
  successors: (bean: Bean) => readonly Bean[],
): Map<Bean, Bean | undefined> {
  const previous = new Map<Bean, Bean | undefined>();
  for (const start of starts) previous.set(start, undefined);
  previous.forEach((_, bean) =>
    successors(bean).forEach((next) => previous.has(next) || previous.set(next, bean)),
  );
  return previous;
}

/** The way to `bean` that `reach` found. */
export function pathTo(bean: Bean, previous: ReadonlyMap<Bean, Bean | undefined>): Bean[] {
  const path: Bean[] = [];
  for (let step: Bean | undefined = bean; step; step = previous.get(step)) path.push(step);
  return path.reverse();
}

/** A shortest loop through `start`, within its component. */
export function shortestLoop(
  component: readonly Bean[],
  successors: (bean: Bean) => readonly Bean[],
  start: Bean,
): Bean[] {
  const members = new Set(component);
  const previous = reach([start], (bean) => successors(bean).filter((to) => members.has(to)));
  return pathTo(
    [...previous.keys()].find((bean) => successors(bean).includes(start))!,
    previous,
  );
}
