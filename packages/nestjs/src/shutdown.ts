// The end of both containers as one: consumers go before what they use.
import type { FailureSink } from '#contexts';
import { Annotations, Types, type Bean } from '#model';
import { has, isApplicationWide } from '#resolution';
import type { EmbeddedContainer } from '#runtime';
import type { Exports } from './exports.js';
import { isBean, type Graph, type Node } from './graph.js';
import { NEST_HOOKS } from './hook-names.js';
import { HookCalls } from './hooks.js';

/**
 * The beans are destroyed last, since Nest's objects may use them in any of their hooks. So the hooks of what the beans
 * themselves use are put off until then.
 */
export class Shutdown {
  readonly #embedded: EmbeddedContainer;
  readonly #graph: Graph;
  /** `onModuleDestroy`, `beforeApplicationShutdown` and `onApplicationShutdown`. */
  readonly #hooks: readonly HookCalls[];
  /** Consumers first. These three are set by `begin`. */
  #consumers: Node[] | undefined;
  #deferred: Node[] = [];
  #cleaning: Bean[] = [];
  #closing: Promise<void> | undefined;
  #release: (() => void) | undefined;
  #signal: string | undefined;

  constructor(embedded: EmbeddedContainer, graph: Graph, exports: Exports) {
    this.#embedded = embedded;
    this.#graph = graph;
    this.#hooks = NEST_HOOKS.slice(2).map((hook) => new HookCalls(hook, embedded, graph, exports));
  }

  /** Runs before any other module's `onModuleDestroy`. */
  begin(): void {
    if (this.#consumers) return;
    const graph = this.#graph;
    const { plan } = this.#embedded;
    const observing = plan.observers.filter(({ type }) => type.id === Types.Shutdown).map(({ bean }) => bean);
    const mayExist = (bean: Bean): boolean => !isApplicationWide(bean) || this.#embedded.exists(bean);
    this.#cleaning = [
      ...observing,
      ...plan.frameworkPlan!.announced,
      ...plan.beans().filter((bean) => cleansUp(bean) && mayExist(bean)),
    ];
    const used = [...graph.below(this.#cleaning)].filter((node) => !isBean(node));
    // A module closes what its providers use, as that of TypeORM closes the connection.
    const modules = used.flatMap((node) =>
      isBean(node) ? [] : (node.host?.providers.get(node.host.metatype) ?? []),
    );
    const deferred = new Set<Node>([...graph.inOrder(new Set(used)).reverse(), ...modules]);
    this.#deferred = [...deferred].filter((node) => this.#hooks.some((hook) => hook.has(node)));
    const all =
      plan.frameworkPlan!.consumers.size + this.#cleaning.length > 0
        ? graph.above(plan.beans(), this.#cleaning)
        : new Set<Node>();
    this.#consumers = graph
      .inOrder(all)
      .reverse()
      .filter((node) => !deferred.has(node));
    for (const node of this.#deferred) for (const hook of this.#hooks) hook.take(node, () => {});
    for (const node of this.#consumers)
      for (const hook of this.#hooks) hook.take(node, (...args) => hook.call(node, ...args));
  }

  /** Sends `Shutdown`. The container then waits for running work, while Nest closes its server. */
  async announce(signal: string | undefined): Promise<void> {
    if (this.#closing) return;
    this.#signal = signal;
    await this.#callConsumers(0);
    await this.#callConsumers(1);
    const released = new Promise<void>((resolve) => (this.#release = resolve));
    await new Promise<void>((afterShutdown) => {
      const beforeDestruction = (onFailure: FailureSink): Promise<void> =>
        released.then(() => this.#endThoseInBetween(onFailure));
      this.#closing = this.#embedded.close({ afterShutdown, beforeDestruction });
      // The program may have closed the container itself.
      this.#closing.then(afterShutdown, () => afterShutdown());
    });
  }

  async finish(signal: string | undefined): Promise<void> {
    await this.announce(signal);
    const failures: unknown[] = [];
    const note = (error: unknown): number => failures.push(error);
    await this.#callConsumers(2).catch(note);
    this.#release!();
    await this.#closing!.catch(note);
    for (const node of this.#deferred.splice(0)) await this.#end(node, note);
    if (failures.length > 0)
      throw failures.length === 1
        ? failures[0]
        : new AggregateError(failures, 'Several steps of the shutdown failed.');
  }

  async #callConsumers(phase: number): Promise<void> {
    this.begin();
    for (const node of this.#consumers!) {
      const call = this.#hooks[phase]!.call(node, ...(phase === 0 ? [] : [this.#signal]));
      // Nest learns of the failure of one of its own objects from its own call.
      await (isBean(node) ? call : call.catch(() => {}));
    }
  }

  /** An object of Nest that beans use, and that uses beans itself, has to end in the midst of them. */
  async #endThoseInBetween(onFailure: FailureSink): Promise<void> {
    const usesBeans = (node: Node): boolean => [...this.#graph.below([node])].some(isBean);
    for (const node of this.#deferred.splice(0, this.#deferred.findLastIndex(usesBeans) + 1)) {
      await this.#embedded.destroy([...this.#graph.above([node], this.#cleaning)].filter(isBean), onFailure);
      await this.#end(node, onFailure);
    }
  }

  async #end(node: Node, onFailure: FailureSink): Promise<void> {
    for (const [phase, hook] of this.#hooks.entries())
      await hook.call(node, ...(phase === 0 ? [] : [this.#signal])).catch(onFailure);
  }
}

function cleansUp(bean: Bean): boolean {
  if (has(bean, Annotations.AutoClose)) return true;
  return bean.kind === 'class'
    ? bean.preDestroy.length > 0
    : bean.kind === 'producer' && bean.disposer !== undefined;
}
