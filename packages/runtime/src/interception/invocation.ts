import type { Annotation, BeanInfo, InvocationContext } from '#api';
import { Annotations, type ClassBean, type InterceptorCall } from '#model';
import { callWith } from '#loading';
import type { CreationHost } from '../hosts.js';
import { RequestActivation } from './request-activation.js';

/** What all calls of one intercepted method share. */
export interface Chain {
  readonly method: string;
  /** A link's `slot` is the position of its interceptor among the target's. It is -1 for the target's own method, and for a built-in interceptor. */
  readonly links: readonly (Pick<InterceptorCall, 'owner'> & {
    readonly name: string;
    readonly slot: number;
    readonly builtIn: object | undefined;
  })[];
  readonly bean: (() => BeanInfo) | undefined;
  binding(annotation: Annotation): unknown;
  /** What the last interceptor proceeds to. */
  finish(invocation: Invocation): unknown;
}

export function linksOf(
  host: CreationHost,
  calls: readonly InterceptorCall[],
  interceptors: readonly ClassBean[],
): Chain['links'] {
  return calls.map(({ interceptor, owner, method }) => ({
    owner,
    name: method,
    slot: interceptor ? interceptors.indexOf(interceptor) : -1,
    builtIn: owner === Annotations.ActivateRequestContext ? new RequestActivation(host) : undefined,
  }));
}

/**
 * One interceptor's view of a call. Each has its own, which remembers its place in the chain, so that
 * `proceed()` works after an `await` and more than once.
 */
export class Invocation implements InvocationContext {
  parameters: unknown[];
  readonly #chain: Chain;
  readonly #interceptors: readonly object[];
  readonly #first: Invocation;
  readonly #position: number;
  #target: object | undefined;
  #data: Map<unknown, unknown> | undefined;

  constructor(
    chain: Chain,
    interceptors: readonly object[],
    target: object | undefined,
    parameters: unknown[],
    first?: Invocation,
    position = 0,
  ) {
    this.parameters = parameters;
    this.#chain = chain;
    this.#interceptors = interceptors;
    this.#target = target;
    this.#first = first ?? this;
    this.#position = position;
  }

  get target(): object {
    return this.#first.#target!;
  }

  get bean(): BeanInfo | undefined {
    return this.#chain.bean?.();
  }

  get method(): string {
    return this.#chain.method;
  }

  get data(): Map<unknown, unknown> {
    return (this.#first.#data ??= new Map());
  }

  binding(annotation: Annotation): unknown {
    return this.#chain.binding(annotation);
  }

  proceed(): unknown {
    const chain = this.#chain;
    const next = this.#position + 1;
    if (next >= chain.links.length) return chain.finish(this);
    return Invocation.run(
      new Invocation(chain, this.#interceptors, undefined, this.parameters, this.#first, next),
    );
  }

  /** Calls the interceptor that the invocation is for. */
  static run(invocation: Invocation): unknown {
    const link = invocation.#chain.links[invocation.#position];
    if (!link) return invocation.#chain.finish(invocation);
    return callWith(
      link.slot < 0 ? (link.builtIn ?? invocation.target) : invocation.#interceptors[link.slot]!,
      link,
      invocation,
    );
  }

  static setTarget(invocation: Invocation, target: object): void {
    invocation.#first.#target = target;
  }
}
