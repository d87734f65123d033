import cytoscape from 'cytoscape';
import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Drawing } from './drawings.js';
import { FONT_SIZE, HEIGHT, layOut } from './layout.js';

/** Of a colour written as `#rgb` or `#rrggbb`. */
function channelsOf(hex: string): number[] {
  return hex
    .slice(1)
    .match(hex.length === 4 ? /./g : /../g)!
    .map((digits) => parseInt(digits.padEnd(2, digits), 16));
}

function styles(): cytoscape.StylesheetJson {
  const page = getComputedStyle(document.body);
  const colour = (name: string): string => page.getPropertyValue(`--${name}`).trim();
  const hue = (node: cytoscape.NodeSingular): string => colour(node.data('hue') as string);
  // Opaque, so that no arrow shows through a label.
  const tint = (node: cytoscape.NodeSingular): string => {
    const [front, back] = [hue(node), colour('card')].map(channelsOf);
    return `rgb(${front!.map((value, at) => Math.round(0.14 * value + 0.86 * back![at]!)).join()})`;
  };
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
        'background-color': tint,
        'border-color': hue,
        'border-width': 1.5,
      },
    },
    {
      selector: '.removed, .disabled',
      style: { 'border-style': 'dashed', 'background-color': colour('card'), color: colour('muted') },
    },
    { selector: '.centre', style: { 'background-color': hue, color: colour('card') } },
    {
      selector: 'edge',
      style: {
        width: 'data(width)',
        'curve-style': 'unbundled-bezier',
        'edge-distances': 'node-position',
        'control-point-weights': (edge: cytoscape.EdgeSingular) => edge.data('along') as number[],
        'control-point-distances': (edge: cytoscape.EdgeSingular) => edge.data('aside') as number[],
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
      elements: layOut(drawing, container.current!),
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
