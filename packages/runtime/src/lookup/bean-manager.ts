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
import { collectingFailures, inTurn, Lifetime } from '#contexts';
import { Annotations, type Bean } from '#model';
import { explainAmbiguous, settle } from '#resolution';
import type { Engine } from '../engine.js';
import { resolvePlan } from '../injection/outsiders.js';
import type { Creation } from '../injection/recipe.js';
import {
  injectMembers,
  runPostConstruct,
  runPreDestroy,
  supplyAll,
  withRequestContext,
} from '../injection/supply.js';
import { beanOf, describeBean } from './descriptions.js';
import { awaitedByClose } from './ownership.js';
import { errorOf, lookUp, lookUpAsync, requireKept, requirementFor } from './resolve.js';

class OwningContext implements CreationalContext {
  readonly lifetime: Lifetime;
  readonly #engine: Engine;

  constructor(engine: Engine) {
    this.#engine = engine;
    this.lifetime = new Lifetime(engine.lifetime);
  }

  release(): Promise<void> {
    return awaitedByClose(
      this.#engine,
      collectingFailures((onFailure) => this.lifetime.end(onFailure)),
    );
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.release();
  }
}

export class EngineBeanManager implements BeanManager {
  readonly #engine: Engine;

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  getBeans<T>(type: Key<T>, ...qualifiers: Qualifier[]): BeanInfo<T>[] {
    const { matches } = this.#engine.plan.resolver.resolve(requirementFor(this.#engine, type, qualifiers));
    return matches.map((bean) => describeBean(this.#engine, requireKept(bean)));
  }

  getBeansByName(name: string): BeanInfo[] {
    return this.#engine.plan.resolver
      .resolveName(name)
      .matches.map((bean) => describeBean(this.#engine, requireKept(bean)));
  }

  resolve<T>(beans: readonly BeanInfo<T>[]): BeanInfo<T> | undefined {
    const settled = settle(beans.map((info) => this.#beanOf(info)));
    if (settled.length > 1) throw errorOf(explainAmbiguous('left', settled));
    return settled[0] && describeBean(this.#engine, settled[0]);
  }

  createCreationalContext(): CreationalContext {
    return new OwningContext(this.#engine);
  }

  getReference<T>(bean: BeanInfo<T>, context?: CreationalContext): T {
    const engine = this.#engine;
    return lookUp(engine.live(this.#beanOf(bean)), engine, this.#lifetimeOf(context), undefined) as T;
  }

  async getReferenceAsync<T>(bean: BeanInfo<T>, context?: CreationalContext): Promise<T> {
    const engine = this.#engine;
    return (await lookUpAsync(engine.live(this.#beanOf(bean)), engine, this.#lifetimeOf(context), undefined))
      .instance as T;
  }

  createInjectionTarget<T extends object>(type: Function & { prototype: T }): InjectionTarget<T> {
    const engine = this.#engine;
    const plan = resolvePlan(engine, type, 'members');
    let whole: typeof plan | undefined;
    const creationIn = (context: CreationalContext): Creation => ({
      lifetime: this.#lifetimeOf(context),
      point: undefined,
      given: undefined,
    });
    return {
      produce: (context) => {
        // A framework that constructs the objects itself may pass arguments that no bean could fill.
        whole ??= resolvePlan(engine, type, 'constructor and members');
        return Reflect.construct(
          type,
          supplyAll(engine, whole.constructorParameters, creationIn(context)),
        ) as T;
      },
      inject: (instance, context) => injectMembers(engine, plan, instance, creationIn(context)),
      postConstruct: (instance) => withRequestContext(engine, () => runPostConstruct(plan, instance)),
      preDestroy: (instance) =>
        collectingFailures((onFailure) =>
          inTurn([() => runPreDestroy(plan, instance, onFailure)], onFailure),
        ),
    };
  }

  select<T>(type: Key<T>, ...qualifiers: Qualifier[]): Instance<T> {
    return this.#engine.container.select(type, ...qualifiers);
  }

  event<T>(type: Key<T>, ...qualifiers: Qualifier[]): Event<T> {
    return this.#engine.container.event(type, ...qualifiers);
  }

  isContextActive(scope: Annotation<'scope'>): boolean {
    const { plan, scopes, shared } = this.#engine;
    const { id } = plan.translator.referenceTo(scope, 'scope');
    if ([Annotations.ApplicationScoped, Annotations.Singleton, Annotations.Dependent].includes(id))
      return shared.active;
    return scopes.providerOf(id).current() !== undefined;
  }

  #beanOf(info: BeanInfo): Bean {
    const bean = beanOf(info);
    this.#engine.assertOpen('The BeanManager');
    if (bean && this.#engine.sees(bean)) return bean;
    throw new SinterError(
      'invalid-argument',
      "That is not one of this container's beans.\nGet one from its getBeans().",
    );
  }

  #lifetimeOf(context: CreationalContext | undefined): Lifetime {
    if (context === undefined) return this.#engine.lifetime;
    if (context instanceof OwningContext) return context.lifetime;
    throw new SinterError(
      'invalid-argument',
      'That is not a creational context.\nGet one from createCreationalContext().',
    );
  }
}
