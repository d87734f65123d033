import { Startup, type HttpRequest } from '#api';
import type { FailureSink } from '#contexts';
import type { ClassLoader, Supplied, Translator } from '#loading';
import { Annotations, Types, type Bean, type Dependency, type InjectionPlan, type Plan } from '#model';
import { has, isApplicationWide, requirementOf, type BeanResolver, type Vocabulary } from '#resolution';
import type { Held } from './beans/live-bean.js';
import type { Container } from './container.js';
import type { PreparedValues } from './creation/recipe.js';
import { supply, supplyAsync } from './creation/supply.js';
import type { Engine } from './engine.js';
import type { LiveObserver } from './events/live-observer.js';
import { asBoot, initialize, STARTUP } from './lifecycle/start.js';
import { lookUp, lookUpAsync, resolveOne } from './lookup/resolve.js';

/** A loaded container that another framework starts and stops bean by bean, in step with its own objects. */
export class EmbeddedContainer {
  readonly container: Container;
  readonly plan: Plan;
  readonly resolver: BeanResolver;
  readonly vocabulary: Vocabulary;
  readonly translator: Translator;
  readonly loader: ClassLoader;
  readonly supplied: Supplied;
  readonly #engine: Engine;
  readonly #statics: ReadonlyMap<Function, InjectionPlan>;
  readonly #startup = new Startup();
  #unnotified: Set<LiveObserver> | undefined;

  constructor(engine: Engine, statics: ReadonlyMap<Function, InjectionPlan>) {
    this.container = engine.container;
    this.plan = engine.plan;
    this.resolver = engine.resolver;
    this.vocabulary = engine.vocabulary;
    this.translator = engine.translator;
    this.loader = engine.loader;
    this.supplied = engine.supplied;
    this.#engine = engine;
    this.#statics = statics;
  }

  /** Puts an object in a bean's place, before the bean's first use. */
  override(bean: Bean, value: unknown): void {
    this.#engine.live(bean).override(value);
  }

  isOverridden(bean: Bean): boolean {
    return this.#engine.live(bean).overridden;
  }

  usedBy(bean: Bean): Bean[] {
    return this.isOverridden(bean) ? [] : this.#engine.order.usedBy(bean);
  }

  reference(bean: Bean): unknown {
    return lookUp(this.#engine.live(bean), this.#engine, this.#engine.lifetime, undefined);
  }

  /** A bean behind a client proxy is neither loaded nor created for this. */
  async referenceAsync(bean: Bean): Promise<Held> {
    const live = this.#engine.live(bean);
    return live.normal
      ? { instance: this.reference(bean) }
      : lookUpAsync(live, this.#engine, this.#engine.lifetime, undefined);
  }

  /** Throws the reason why no bean fills the point, if one has to and none does. */
  requireResolved(point: Dependency): void {
    const requirement = requirementOf(point);
    if (requirement && !point.resolved && !point.optional && point.source === 'bean')
      resolveOne(this.#engine, requirement);
  }

  async valueFor(point: Dependency): Promise<Held> {
    const engine = this.#engine;
    const prepared: PreparedValues = new Map();
    await supplyAsync(engine, [point], engine.lifetime, prepared);
    return { instance: supply(engine, point, { lifetime: engine.lifetime, point: undefined, prepared }) };
  }

  /** The framework's own object for the HTTP request that is being handled. */
  currentRequest(): unknown {
    return (
      this.#engine.scopes.request.activation()?.attachment?.resource(Types.HttpRequest) as
        | HttpRequest
        | undefined
    )?.native;
  }

  /** Whether the boot creates the bean because it is async. */
  isCreatedAhead(bean: Bean): boolean {
    return isApplicationWide(bean) && this.plan.async.has(bean);
  }

  /** Creates the bean now, if it is one that the boot creates. */
  async create(bean: Bean): Promise<void> {
    if (this.isCreatedAhead(bean) || has(bean, Annotations.Eager))
      await this.#engine.live(bean).instanceAsync(this.#engine.lifetime);
  }

  /** All of the start that comes before `Startup`, and has not been done yet. */
  initialize(): Promise<void> {
    return asBoot(this.#engine, (run) => initialize(this.#engine, this.#statics, run));
  }

  /** Sends `Startup` to the bean's observers, or to all that have not had it. */
  async notifyStartup(bean?: Bean): Promise<void> {
    const waiting = (this.#unnotified ??= new Set(this.#engine.events.ownObservers(STARTUP)));
    for (const each of waiting)
      if ((!bean || each.observer.bean === bean) && waiting.delete(each))
        await each.notifyAsync(this.#startup, STARTUP);
  }

  exists(bean: Bean): boolean {
    return this.#engine.live(bean).exists();
  }

  /** Destroys the instances of these beans, in the order in which `close()` would. */
  async destroy(beans: readonly Bean[], onFailure: FailureSink): Promise<void> {
    const shared = beans
      .map((bean) => this.#engine.live(bean))
      .filter((live) => live.shared && live.exists());
    for (const live of shared.sort((a, b) => b.rank() - a.rank())) await live.cell().destroy(onFailure);
  }

  /** Like `close()`, with the framework's steps in between. */
  close(steps: NonNullable<Engine['closingSteps']>): Promise<void> {
    this.#engine.closingSteps = steps;
    return this.container.close();
  }
}
