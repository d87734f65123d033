import dagre from '@dagrejs/dagre';
import cytoscape from 'cytoscape';
import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Drawing } from './drawings.js';

const HEIGHT = 34;
const FONT_SIZE = 14;

function styles(): cytoscape.StylesheetJson {
  const page = getComputedStyle(document.body);
  const colour = (name: string): string => page.getPropertyValue(`--${name}`).trim();
  const hue = (node: cytoscape.NodeSingular): string => colour(node.data('hue') as string);
  return [
    {
      selector: 'node',
      style: {
        label: 'data(label)',
        shape: 'round-rectangle',
        width: 'data(width)',
        height: HEIGHT,
        color: colour('text'),
        'font-size': FONT_SIZE,
        'font-family': page.fontFamily,
        'text-valign': 'center',
        'background-color': hue,
        'background-opacity': 0.14,
        'border-color': hue,
        'border-width': 1.5,
      },
    },
    {
      selector: '.removed, .disabled',
      style: { 'border-style': 'dashed', 'background-opacity': 0, color: colour('muted') },
    },
    { selector: '.centre', style: { 'background-opacity': 1, color: colour('card') } },
    {
      selector: 'edge',
      style: {
        width: 'data(width)',
        'curve-style': 'bezier',
        'target-arrow-shape': 'triangle',
        'line-color': colour('edge'),
        'target-arrow-color': colour('edge'),
      },
    },
    {
      selector: 'edge.near',
      style: { 'line-color': colour('accent'), 'target-arrow-color': colour('accent'), 'z-index': 1 },
    },
    { selector: '.far', style: { opacity: 0.2 } },
  ];
}

/** In layers from left to right, each user before what it uses. */
function layOut({ nodes, edges }: Drawing): cytoscape.ElementDefinition[] {
  const ruler = document.createElement('canvas').getContext('2d')!;
  ruler.font = `${FONT_SIZE}px ${getComputedStyle(document.body).fontFamily}`;
  const graph = new dagre.graphlib.Graph().setGraph({ rankdir: 'LR', nodesep: 14, edgesep: 4, ranksep: 56 });
  for (const { id, label } of nodes)
    graph.setNode(id, { width: ruler.measureText(label).width + 26, height: HEIGHT });
  for (const { source, target } of edges) graph.setEdge(source, target, {});
  dagre.layout(graph);
  return [
    ...nodes.map(({ classes, ...data }) => {
      const { x, y, width } = graph.node(data.id) as { x: number; y: number; width: number };
      return { data: { ...data, width }, classes, position: { x, y } };
    }),
    ...edges.map(({ source, target, weight }) => ({
      data: { source, target, width: Math.min(4, 1.2 + Math.log2(weight) / 2) },
    })),
  ];
}

export function Canvas({ drawing }: { drawing: Drawing }): JSX.Element {
  const container = useRef<HTMLDivElement>(null);
  const instance = useRef<cytoscape.Core | null>(null);
  const fit = (): void => {
    const graph = instance.current!;
    graph.fit(undefined, 28);
    if (graph.zoom() > 1.2) graph.zoom(1.2).center();
  };
  const zoom = (factor: number): void => {
    const graph = instance.current!;
    graph.zoom({
      level: graph.zoom() * factor,
      renderedPosition: { x: graph.width() / 2, y: graph.height() / 2 },
    });
  };
  useEffect(() => {
    const graph = cytoscape({
      container: container.current,
      elements: layOut(drawing),
      style: styles(),
      layout: { name: 'preset' },
      minZoom: 0.1,
      maxZoom: 3,
      autounselectify: true,
    });
    instance.current = graph;
    fit();
    graph.on(
      'tap',
      'node',
      ({ target }: cytoscape.EventObjectNode) => (location.hash = target.data('link') as string),
    );
    graph.on('mouseover', 'node', ({ target }: cytoscape.EventObjectNode) => {
      graph.elements().not(target.closedNeighborhood().addClass('near')).addClass('far');
    });
    graph.on('mouseout', 'node', () => graph.elements().removeClass('near far'));
    const scheme = matchMedia('(prefers-color-scheme: dark)');
    const restyle = (): void => void graph.style(styles());
    scheme.addEventListener('change', restyle);
    return () => {
      scheme.removeEventListener('change', restyle);
      graph.destroy();
    };
  }, [drawing]);
  return (
    <div class="card stage">
      <div
        class="canvas"
        ref={container}
        role="img"
        aria-label="Dependency graph. Its nodes are also listed as links."
      />
      <div class="zoom">
        <button aria-label="Zoom in" onClick={() => zoom(1.3)}>
          +
        </button>
        <button aria-label="Zoom out" onClick={() => zoom(1 / 1.3)}>
          −
        </button>
        <button onClick={fit}>Fit</button>
      </div>
    </div>
  );
}
