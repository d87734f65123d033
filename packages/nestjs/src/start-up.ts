// The start of both containers as one: each object is initialized after all that it uses.
import { Annotations, Types, type Bean } from '#model';
import type { EmbeddedContainer } from '#runtime';
import type { Exports } from './exports.js';
import { isBean, Walk, type Graph, type Node } from './graph.js';
import { HookCalls } from './hooks.js';
import type { Imports } from './imports.js';
import type { Wrapper } from './internals.js';

export class StartUp {
  readonly #embedded: EmbeddedContainer;
  readonly #graph: Graph;
  readonly #imports: Imports;
  readonly #exports: Exports;
  readonly #inits: HookCalls;
  readonly #bootstraps: HookCalls;
  readonly #construction: Walk;
  readonly #init: Walk;
  readonly #bootstrap: Walk;
  /** The nodes whose hooks are put in order. Nest calls all others as it always does. */
  #involved: Set<Node> | undefined;
  /** The groups that have, or use something that has, an `onModuleInit`. */
  readonly #awaitingInit = new Set<readonly Node[]>();

  constructor(embedded: EmbeddedContainer, graph: Graph, imports: Imports, exports: Exports) {
    this.#embedded = embedded;
    this.#graph = graph;
    this.#imports = imports;
    this.#exports = exports;
    this.#inits = new HookCalls('onModuleInit', embedded, graph, exports);
    this.#bootstraps = new HookCalls('onApplicationBootstrap', embedded, graph, exports);
    const isInvolved = (node: Node): boolean => this.#involved?.has(node) ?? true;
    this.#construction = new Walk(graph, (node) => this.#construct(node));
    this.#init = new Walk(graph, (node) => this.#initialize(node), isInvolved);
    const bootstrap = async (node: Node): Promise<void> => {
      if (isBean(node)) await embedded.notifyStartup(node);
      await this.#bootstraps.call(node);
    };
    this.#bootstrap = new Walk(graph, bootstrap, isInvolved);
  }

  /** Waits until the beans behind a provider could be called. One that has no proxy must also be fit to be created. */
  async prepare(wrapper: Wrapper): Promise<void> {
    const { plan, vocabulary } = this.#embedded;
    if (this.#imports.beans.length === 0 && plan.async.size === 0) return;
    await this.#construction.visit(wrapper);
    const isDirect = (bean: Bean): boolean => !vocabulary.annotations.isNormalScope(bean.scope);
    for (const bean of this.#exports.targets.get(wrapper)?.filter(isDirect) ?? []) {
      const group = this.#graph.groupOf(bean);
      if (!this.#awaitingInit.has(group) || group.includes(wrapper)) continue;
      // Nest cannot construct the consumer without the bean, so the hooks that the bean relies on cannot wait.
      if ([...this.#graph.below([bean])].some((node) => isBean(node) && runsCode(node)))
        await this.#init.visit(bean);
    }
  }

  async prepareAll(): Promise<void> {
    const { beans } = this.#imports;
    await Promise.all(beans.map(async (bean) => this.#imports.delivered(bean)));
    this.#imports.checkDelivered();
    await Promise.all([...this.#embedded.plan.async.keys()].map((bean) => this.#construction.visit(bean)));
  }

  /** Runs before any other module's `onModuleInit`. */
  begin(): void {
    const working = this.#working();
    const involved = (this.#involved = new Set(
      working.length > 0 ? [...this.#graph.above(working, working), ...this.#graph.below(working)] : [],
    ));
    for (const node of involved) {
      this.#inits.take(node, () => this.#init.visit(node));
      this.#bootstraps.take(node, () => this.#bootstrap.visit(node));
    }
  }

  async finishInit(): Promise<void> {
    for (const bean of this.#working()) await this.#init.visit(bean);
    await this.#embedded.initialize();
  }

  async finishBootstrap(): Promise<void> {
    await this.#embedded.notifyStartup();
    for (const bean of this.#embedded.plan.frameworkPlan!.announced) await this.#bootstrap.visit(bean);
  }

  /** The beans that do something at the start. */
  #working(): Bean[] {
    const { plan } = this.#embedded;
    const observing = plan.observers.filter(({ type }) => type.id === Types.Startup).map(({ bean }) => bean);
    return [...plan.eager, ...plan.async.keys(), ...plan.frameworkPlan!.announced, ...observing];
  }

  /** An async bean is created along with Nest's objects, unless it has to wait for a hook. */
  async #construct(node: Node): Promise<void> {
    const graph = this.#graph;
    const group = graph.groupOf(node);
    // In a cycle with one of Nest's objects, the beans can only be created once that is there.
    if (group.length > 1 && !group.every(isBean)) return void this.#awaitingInit.add(group);
    for (const member of node === group[0] ? group : [])
      if (isBean(member)) await this.#imports.delivered(member);
    const waits = (member: Node): boolean =>
      this.#inits.has(member) ||
      graph.usedBy(member).some((used) => this.#awaitingInit.has(graph.groupOf(used)));
    if (node === group[0] && group.some(waits)) this.#awaitingInit.add(group);
    if (isBean(node) && !this.#awaitingInit.has(group) && this.#embedded.isCreatedAhead(node))
      await this.#embedded.create(node);
  }

  async #initialize(node: Node): Promise<void> {
    if (isBean(node)) await this.#embedded.create(node);
    else this.#inits.take(node, () => this.#inits.call(node));
    await this.#inits.call(node);
  }
}

/** Whether creating the bean runs more than a constructor. */
function runsCode(bean: Bean): boolean {
  return (
    bean.kind === 'producer' ||
    (bean.kind === 'class' &&
      (bean.postConstruct.length > 0 ||
        bean.async ||
        bean.annotations.some(({ id }) => id === Annotations.Eager)))
  );
}
