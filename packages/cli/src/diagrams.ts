import type { Location } from '#model';

export interface GraphNode extends Location {
  readonly id: string;
  readonly name: string;
  readonly scope: string;
  readonly removed: boolean;
  /** The graph was drawn around it. */
  readonly chosen: boolean;
}

export interface Graph {
  readonly nodes: readonly GraphNode[];
  /** From the bean that uses to the one that is used. */
  readonly edges: readonly { readonly from: string; readonly to: string }[];
}

/** Mermaid reads HTML, Markdown and its own directives inside labels, so all punctuation becomes entities. */
function mermaidText(text: string): string {
  return text.replace(/[^\p{L}\p{N} .]/gu, (character) => `#${character.codePointAt(0)};`);
}

export function toMermaid({ nodes, edges }: Graph): string {
  return [
    'flowchart LR',
    ...nodes.map(({ id, name, scope }) => `${id}["${mermaidText(name)}<br>${mermaidText(scope)}"]`),
    ...edges.map(({ from, to }) => `${from} --> ${to}`),
    ...nodes.filter(({ removed }) => removed).map(({ id }) => `style ${id} stroke-dasharray:4`),
    ...nodes.filter(({ chosen }) => chosen).map(({ id }) => `style ${id} stroke-width:3px`),
  ].join('\n  ');
}

/** Graphviz expands entities and backslash sequences in a quoted label. */
function dotText(text: string): string {
  return text
    .replaceAll('&', '&amp;')
    .replace(/["\\]/g, '\\$&')
    .replace(/\p{Cc}/gu, ' ');
}

export function toDot({ nodes, edges }: Graph): string {
  const statements = [
    'rankdir=LR',
    'node [shape=box]',
    ...nodes.map(
      ({ id, name, scope, removed, chosen }) =>
        `${id} [label="${dotText(name)}\\n${dotText(scope)}"${removed ? ', style=dashed' : ''}${chosen ? ', penwidth=3' : ''}]`,
    ),
    ...edges.map(({ from, to }) => `${from} -> ${to}`),
  ];
  return `digraph beans {\n${statements.map((statement) => `  ${statement};\n`).join('')}}`;
}
