import {
  SinterError,
  type Annotation,
  type BeanInfo,
  type BeanManager,
  type CreationalContext,
  type Event,
  type InjectionTarget,
  type Instance,
  type Key,
  type Qualifier,
} from '#api';
import { collectingFailures, Lifetime } from '#contexts';
import { Annotations, type Bean } from '#model';
import { explainAmbiguous, settle } from '#resolution';
import type { LookupHost } from '../hosts.js';
import { beanOf, describeBean } from '../descriptions.js';
import { awaitedByClose } from './destruction.js';
import { createInjectionTarget } from './injection-target.js';
import { errorOf, lookUp, lookUpAsync, requireKept, requirementFor } from './resolve.js';

class OwningContext implements CreationalContext {
  readonly lifetime: Lifetime;
  readonly #host: LookupHost;

  constructor(host: LookupHost) {
    this.#host = host;
    this.lifetime = new Lifetime(host.lifetime);
  }

  release(): Promise<void> {
    return awaitedByClose(
      this.#host,
      collectingFailures((onFailure) => this.lifetime.end(onFailure)),
    );
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.release();
  }
}

export class ContainerBeanManager implements BeanManager {
  readonly #host: LookupHost;

  constructor(host: LookupHost) {
    this.#host = host;
  }

  getBeans<T>(type: Key<T>, ...qualifiers: Qualifier[]): BeanInfo<T>[] {
    const { matches } = this.#host.resolver.resolve(requirementFor(this.#host, type, qualifiers));
    return matches.map((bean) => describeBean(this.#host, requireKept(bean)));
  }

  getBeansByName(name: string): BeanInfo[] {
    return this.#host.resolver
      .resolveName(name)
      .matches.map((bean) => describeBean(this.#host, requireKept(bean)));
  }

  resolve<T>(beans: readonly BeanInfo<T>[]): BeanInfo<T> | undefined {
    const settled = settle(beans.map((info) => this.#beanOf(info)));
    if (settled.length > 1) throw errorOf(explainAmbiguous('left', settled));
    return settled[0] && describeBean(this.#host, settled[0]);
  }

  createCreationalContext(): CreationalContext {
    return new OwningContext(this.#host);
  }

  getReference<T>(bean: BeanInfo<T>, context?: CreationalContext): T {
    const host = this.#host;
    return lookUp(host.live(this.#beanOf(bean)), host, this.#lifetimeOf(context), undefined) as T;
  }

  async getReferenceAsync<T>(bean: BeanInfo<T>, context?: CreationalContext): Promise<T> {
    const host = this.#host;
    return (await lookUpAsync(host.live(this.#beanOf(bean)), host, this.#lifetimeOf(context), undefined))
      .instance as T;
  }

  createInjectionTarget<T extends object>(type: Function & { prototype: T }): InjectionTarget<T> {
    return createInjectionTarget(this.#host, type, (context) => ({
      lifetime: this.#lifetimeOf(context),
      point: undefined,
      prepared: undefined,
    }));
  }

  select<T>(type: Key<T>, ...qualifiers: Qualifier[]): Instance<T> {
    return this.#host.container.select(type, ...qualifiers);
  }

  event<T>(type: Key<T>, ...qualifiers: Qualifier[]): Event<T> {
    return this.#host.container.event(type, ...qualifiers);
  }

  isContextActive(scope: Annotation<'scope'>): boolean {
    const { translator, scopes, shared } = this.#host;
    const { id } = translator.referenceTo(scope, 'scope');
    if ([Annotations.ApplicationScoped, Annotations.Singleton, Annotations.Dependent].includes(id))
      return shared.active;
    return scopes.providerOf(id).current() !== undefined;
  }

  #beanOf(info: BeanInfo): Bean {
    const bean = beanOf(info);
    this.#host.assertOpen('The BeanManager');
    if (bean && this.#host.sees(bean)) return bean;
    throw new SinterError(
      'invalid-argument',
      "That is not one of this container's beans.\nGet one from its getBeans().",
    );
  }

  #lifetimeOf(context: CreationalContext | undefined): Lifetime {
    if (context === undefined) return this.#host.lifetime;
    if (context instanceof OwningContext) return context.lifetime;
    throw new SinterError(
      'invalid-argument',
      'That is not a creational context.\nGet one from createCreationalContext().',
    );
  }
}
