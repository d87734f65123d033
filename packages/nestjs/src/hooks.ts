import { isObject, type Bean } from '#model';
import { isApplicationWide } from '#resolution';
import type { EmbeddedContainer } from '#runtime';
import type { Exports } from './exports.js';
import { isBean, type Graph, type Node } from './graph.js';
import type { NEST_HOOKS } from './hook-names.js';
import { TRANSIENT } from './internals.js';

export type Hook = (typeof NEST_HOOKS)[number];
type Call = (signal?: string) => unknown;

/** Moves the calls of one of Nest's lifecycle hooks. Each object gets it once, whether early, late or from Nest itself. */
export class HookCalls {
  readonly #hook: Hook;
  readonly #embedded: EmbeddedContainer;
  readonly #graph: Graph;
  readonly #exports: Exports;
  readonly #taken = new Map<object, { readonly original: Call; result?: Promise<unknown> }>();
  readonly #calledBeans = new Set<Bean>();

  constructor(hook: Hook, embedded: EmbeddedContainer, graph: Graph, exports: Exports) {
    this.#hook = hook;
    this.#embedded = embedded;
    this.#graph = graph;
    this.#exports = exports;
  }

  /** Whether Nest would call the hook on the node. */
  has(node: Node): boolean {
    return this.#holderOf(node) !== undefined;
  }

  /** Has Nest's own call go to `instead`. */
  take(node: Node, instead: Call): void {
    const holder = this.#holderOf(node);
    if (!holder || this.#taken.has(holder)) return;
    const hook = this.#hook;
    const own = Object.getOwnPropertyDescriptor(holder, hook);
    const original = (Reflect.get(holder, hook) as Call).bind(holder);
    const value: Call = (signal) => {
      if (own) Reflect.defineProperty(holder, hook, own);
      else Reflect.deleteProperty(holder, hook);
      return instead(signal);
    };
    // The hook of a frozen object stays where Nest puts it.
    if (Reflect.defineProperty(holder, hook, { value, configurable: true, writable: true }))
      this.#taken.set(holder, { original });
  }

  /** Calls a hook that was taken, or one that a bean has, unless that has been done. */
  async call(node: Node, ...args: [signal?: string]): Promise<unknown> {
    if (isBean(node)) return this.#callBean(node, args);
    const taken = this.#taken.get(this.#holderOf(node) ?? node);
    return taken && (taken.result ??= new Promise((resolve) => resolve(taken.original(...args))));
  }

  #holderOf(node: Node): object | undefined {
    if (isBean(node) || this.#exports.targets.has(node) || node.scope === TRANSIENT) return undefined;
    const { instance } = node;
    const isThere = isObject(instance) && typeof Reflect.get(instance, this.#hook) === 'function';
    return isThere && !this.#graph.requestScopeBehind(node) ? instance : undefined;
  }

  /** A method of that name with one of Sinter's annotations is Sinter's to call. */
  #callBean(bean: Bean, args: [signal?: string]): unknown {
    const { plan, vocabulary } = this.#embedded;
    if (
      bean.kind !== 'class' ||
      !plan.frameworkPlan!.announced.includes(bean) ||
      this.#exports.listed.has(bean)
    )
      return undefined;
    const isAnnotated = vocabulary.types
      .lineage(bean.type)
      .some(({ type }) => type.members?.some(({ name }) => name === this.#hook));
    const isShared = isApplicationWide(bean) && !this.#embedded.isOverridden(bean);
    if (isAnnotated || !isShared || this.#calledBeans.size === this.#calledBeans.add(bean).size)
      return undefined;
    const isDeclared =
      this.#hook in this.#embedded.loader.classOf(bean.type).prototype ||
      vocabulary.types.shapeOf(bean.type.id).methods.has(this.#hook);
    return isDeclared
      ? (this.#embedded.reference(bean) as Record<Hook, Call>)[this.#hook](...args)
      : undefined;
  }
}
