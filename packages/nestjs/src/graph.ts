import { appendTo, type Bean } from '#model';
import { components } from '#resolution';
import type { EmbeddedContainer } from '#runtime';
import type { Exports } from './exports.js';
import type { Imports } from './imports.js';
import {
  lookUp,
  REQUEST_SCOPED,
  tokensOf,
  wrappersOf,
  type NestContainer,
  type Wrapper,
} from './internals.js';

export type Node = Bean | Wrapper;

export function isBean(node: Node): node is Bean {
  return 'kind' in node;
}

function closure(starts: Iterable<Node>, next: (node: Node) => readonly Node[]): Set<Node> {
  const reached = new Set(starts);
  for (const node of reached) for (const each of next(node)) reached.add(each);
  return reached;
}

/** Who uses whom, among the beans and Nest's objects together. Ask it only once a test's overrides have been applied. */
export class Graph {
  readonly #embedded: EmbeddedContainer;
  readonly #nest: NestContainer;
  readonly #exports: Exports;
  readonly #imports: Imports;
  readonly #edges = new Map<Node, readonly Node[]>();
  readonly #cycles = new Map<Node, readonly Node[]>();
  readonly #requestScopes = new Map<Wrapper, Wrapper | undefined>();

  constructor(embedded: EmbeddedContainer, nest: NestContainer, exports: Exports, imports: Imports) {
    this.#embedded = embedded;
    this.#nest = nest;
    this.#exports = exports;
    this.#imports = imports;
  }

  readonly usedBy = (node: Node): readonly Node[] => {
    let edges = this.#edges.get(node);
    edges ??= isBean(node)
      ? [...this.#embedded.usedBy(node), ...this.#imports.providersOf(node)]
      : (this.#exports.targets.get(node) ??
        tokensOf(node).flatMap((token) => (node.host && lookUp(node.host, token)) ?? []));
    this.#edges.set(node, edges);
    return edges;
  };

  /** The nodes, and all that they use. */
  below(starts: Iterable<Node>): Set<Node> {
    return closure(starts, this.usedBy);
  }

  /** The nodes, and all that use them, from among Nest's objects and these further beans. */
  above(starts: Iterable<Node>, beans: Iterable<Bean>): Set<Node> {
    const users = new Map<Node, Node[]>();
    for (const node of this.below([...[...this.#nest.getModules().values()].flatMap(wrappersOf), ...beans]))
      for (const used of this.usedBy(node)) appendTo(users, used, node);
    return closure(starts, (node) => users.get(node) ?? []);
  }

  /** The node, with those that are in a cycle with it. */
  groupOf(node: Node): readonly Node[] {
    if (!this.#cycles.has(node))
      for (const group of components([node], (from) =>
        this.usedBy(from).filter((to) => !this.#cycles.has(to)),
      ))
        for (const member of group) this.#cycles.set(member, group);
    return this.#cycles.get(node)!;
  }

  /** Each after those that it uses. */
  inOrder(nodes: ReadonlySet<Node>): Node[] {
    return components(nodes, this.usedBy)
      .flat()
      .filter((node) => nodes.has(node));
  }

  /** The provider that makes this one request-scoped in Nest, if any does. */
  requestScopeBehind(wrapper: Wrapper): Wrapper | undefined {
    if (!this.#requestScopes.has(wrapper)) {
      const inNest = closure([wrapper], (node) =>
        this.usedBy(node).filter((each) => !isBean(each)),
      ) as Set<Wrapper>;
      this.#requestScopes.set(
        wrapper,
        [...inNest].find(({ scope }) => scope === REQUEST_SCOPED),
      );
    }
    return this.#requestScopes.get(wrapper);
  }
}

/** Acts on each node once, and only after all that it uses. Nodes in a cycle are taken together. */
export class Walk {
  readonly #graph: Graph;
  readonly #act: (node: Node) => unknown;
  readonly #enters: (node: Node) => boolean;
  readonly #done = new Map<readonly Node[], Promise<void>>();

  constructor(graph: Graph, act: (node: Node) => unknown, enters: (node: Node) => boolean = () => true) {
    this.#graph = graph;
    this.#act = act;
    this.#enters = enters;
  }

  visit(node: Node): Promise<void> {
    const group = this.#graph.groupOf(node);
    if (!this.#done.has(group)) this.#done.set(group, this.#run(group));
    return this.#done.get(group)!;
  }

  async #run(group: readonly Node[]): Promise<void> {
    // This keeps a long chain off the call stack.
    await Promise.resolve();
    for (const used of new Set(group.flatMap(this.#graph.usedBy)))
      if (this.#graph.groupOf(used) !== group && this.#enters(used)) await this.visit(used);
    for (const member of group) await this.#act(member);
  }
}
