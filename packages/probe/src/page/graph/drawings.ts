// Chooses the part of the application to draw. No drawing is larger than a person can read.
import type { BeanData } from '../../data.js';
import type { Catalog } from '../catalog.js';
import { hueOf, number } from '../format.js';
import { href } from '../route.js';

const MAX_NODES = 30;
const MAX_EDGES = 90;

export interface DrawnNode {
  readonly id: string;
  readonly label: string;
  readonly hue: string;
  readonly classes: string;
  readonly link: string;
}

export interface Drawing {
  readonly nodes: readonly DrawnNode[];
  readonly edges: readonly { source: string; target: string; weight: number }[];
  /** All that could be drawn, of which `nodes` are the first. */
  readonly all: readonly DrawnNode[];
  readonly edgesLeftOut: number;
}

function beanNode(catalog: Catalog, bean: BeanData, isCentre = false): DrawnNode {
  return {
    id: `bean ${bean.id}`,
    label: bean.label,
    hue: hueOf(bean.scope),
    classes: `${bean.status} ${isCentre ? 'centre' : ''}`,
    link: href(isCentre ? 'beans' : 'graph', { bean: catalog.keyOf(bean.id) }),
  };
}

/** The beans that lead to `centre` or that it leads to, the nearest first. */
export function aroundBean(catalog: Catalog, centre: BeanData, depth: number): Drawing {
  const nodes = new Map([[centre.id, beanNode(catalog, centre, true)]]);
  const edges = new Map<string, Drawing['edges'][number]>();
  let frontier = [true, false].map((down) => ({ id: centre.id, down }));
  for (let step = 0; step < depth; step++) {
    const next: typeof frontier = [];
    for (const { id, down } of frontier) {
      for (const { bean } of down ? catalog.beans[id]!.uses : catalog.dependents[id]!) {
        const [source, target] = down ? [id, bean] : [bean, id];
        edges.set(`${source} ${target}`, { source: `bean ${source}`, target: `bean ${target}`, weight: 1 });
        if (nodes.has(bean)) continue;
        nodes.set(bean, beanNode(catalog, catalog.beans[bean]!));
        next.push({ id: bean, down });
      }
    }
    frontier = next;
  }
  return limit([...nodes.values()], [...edges.values()]);
}

function isWithin(folder: string, outer: string): boolean {
  return outer === '' || `${folder}/`.startsWith(`${outer}/`);
}

/** The deepest folder that holds all beans with a source. */
export function topFolder({ beans }: Catalog): string {
  const folders = beans.filter(({ place }) => place).map(({ folder }) => folder);
  const parts = folders[0]?.split('/') ?? [];
  while (!folders.every((folder) => isWithin(folder, parts.join('/')))) parts.pop();
  return parts.join('/');
}

/** A folder's own beans, and one node for each folder in it. The best connected come first. */
export function ofFolder(catalog: Catalog, folder: string): Drawing {
  const inside = catalog.beans.filter((bean) => bean.kind !== 'built-in' && isWithin(bean.folder, folder));
  const prefix = folder && `${folder}/`;
  const childOf = (bean: BeanData): string => bean.folder.slice(prefix.length).split('/', 1)[0]!;
  const owners = new Map(
    inside.map((bean) => [bean.id, bean.folder === folder ? `bean ${bean.id}` : `folder ${childOf(bean)}`]),
  );
  const sizes = new Map<string, number>();
  for (const id of owners.values()) sizes.set(id, (sizes.get(id) ?? 0) + 1);

  const nodes = new Map<string, DrawnNode>();
  const edges = new Map<string, { source: string; target: string; weight: number }>();
  const degrees = new Map<string, number>();
  for (const bean of inside) {
    const source = owners.get(bean.id)!;
    if (bean.folder === folder) nodes.set(source, beanNode(catalog, bean));
    else if (!nodes.has(source)) {
      const label = `${childOf(bean)}/ (${number(sizes.get(source)!)})`;
      nodes.set(source, {
        id: source,
        label,
        hue: 'accent',
        classes: 'folder',
        link: href('graph', { folder: prefix + childOf(bean) }),
      });
    }
    for (const use of bean.uses) {
      const target = owners.get(use.bean);
      if (target === undefined || target === source) continue;
      const key = `${source}\n${target}`;
      edges.set(key, { source, target, weight: (edges.get(key)?.weight ?? 0) + 1 });
      for (const end of [source, target]) degrees.set(end, (degrees.get(end) ?? 0) + 1);
    }
  }
  return limit(
    [...nodes.values()].sort((a, b) => (degrees.get(b.id) ?? 0) - (degrees.get(a.id) ?? 0)),
    [...edges.values()].sort((a, b) => b.weight - a.weight),
  );
}

function limit(all: DrawnNode[], edges: Drawing['edges']): Drawing {
  const nodes = all.slice(0, MAX_NODES);
  const ids = new Set(nodes.map(({ id }) => id));
  const among = edges.filter(({ source, target }) => ids.has(source) && ids.has(target));
  return {
    all,
    nodes,
    edges: among.slice(0, MAX_EDGES),
    edgesLeftOut: Math.max(0, among.length - MAX_EDGES),
  };
}
