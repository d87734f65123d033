import dagre from '@dagrejs/dagre';
import type { ElementDefinition, Position } from 'cytoscape';
import type { Drawing } from './drawings.js';

export const HEIGHT = 34;
export const FONT_SIZE = 14;
const MAX_STRETCH = 2;

/** In layers from left to right, each user before what it uses, and spread to the shape of `stage`. */
export function layOut({ nodes, edges }: Drawing, stage: HTMLElement): ElementDefinition[] {
  const ruler = document.createElement('canvas').getContext('2d')!;
  ruler.font = `${FONT_SIZE}px ${getComputedStyle(stage).fontFamily}`;
  const graph = new dagre.graphlib.Graph().setGraph({ rankdir: 'LR', nodesep: 12, edgesep: 4, ranksep: 48 });
  for (const { id, label } of nodes)
    graph.setNode(id, { width: ruler.measureText(label).width + 26, height: HEIGHT });
  for (const { source, target } of edges) graph.setEdge(source, target, {});
  dagre.layout(graph);

  const size = graph.graph() as { width: number; height: number };
  const flatness = size.width / size.height / (stage.clientWidth / stage.clientHeight);
  const stretch = (factor: number): number => Math.min(MAX_STRETCH, Math.max(1, 0.9 * factor));
  const place = ({ x, y }: Position): Position => ({
    x: x * stretch(1 / flatness),
    y: y * stretch(flatness),
  });
  const positionOf = (id: string): Position => place(graph.node(id) as Position);
  return [
    ...nodes.map(({ classes, ...data }) => ({
      data: { ...data, width: (graph.node(data.id) as { width: number }).width },
      classes,
      position: positionOf(data.id),
    })),
    ...edges.map(({ source, target, weight }) => {
      const route = (graph.edge(source, target) as { points: Position[] }).points.slice(1, -1).map(place);
      const width = Math.min(4, 1.2 + Math.log2(weight) / 2);
      return { data: { source, target, width, ...bends(positionOf(source), positionOf(target), route) } };
    }),
  ];
}

/** Cytoscape takes a bend as a share of the straight line, and a distance from it. */
function bends(from: Position, to: Position, route: Position[]): { along: number[]; aside: number[] } {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const length = Math.hypot(dx, dy);
  if (length === 0) return { along: [0.5], aside: [HEIGHT * 1.5] };
  return {
    along: route.map(({ x, y }) => ((x - from.x) * dx + (y - from.y) * dy) / length ** 2),
    aside: route.map(({ x, y }) => ((y - from.y) * dx - (x - from.x) * dy) / length),
  };
}
