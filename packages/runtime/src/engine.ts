import {
  SinterError,
  type BeanManager,
  type Context,
  type SessionStore,
  type SyntheticBean,
  type SyntheticObserver,
} from '#api';
import { InstanceStore, Lifetime, type Background, type FailureSink } from '#contexts';
import { type AnnotatedType, type Bean, type ClassBean, type Observer, type TypeId } from '#model';
import type { BeanResolver, Definitions, EventDescription, Ranking, Vocabulary } from '#resolution';
import type { EffectiveConfiguration } from './configuration/merge.js';
import type { Container } from './container.js';
import { EventBus } from './events/event-bus.js';
import { BeanOrder } from './injection/bean-order.js';
import { LiveBean } from './injection/live-bean.js';
import type { ClassLoader } from './loading/class-loader.js';
import type { Translator } from './loading/translator.js';
import type { Monitor } from './monitor.js';
import { Scopes } from './scopes.js';
import type { Wrapper } from './injection/wrapping.js';

/** What a container has to know about its beans before any is asked for. */
export interface Outline {
  readonly eager: readonly Bean[];
  /** The beans that cannot be created synchronously, each with the dependency that is the reason. */
  readonly async: ReadonlyMap<Bean, Bean | undefined>;
  /** What injection points declare that they send, if there are observers to preload. */
  readonly events: readonly EventDescription[];
  readonly usesRequests: boolean;
  /** The classes that are needed, though a bundle was built without them. */
  readonly omitted: readonly AnnotatedType[];
}

/** A container's beans, resolved and validated. Of a stored plan, the functions decode much at their first call. */
export interface Wiring {
  /** Those that were kept. */
  readonly beans: () => readonly Bean[];
  readonly disabled: () => Definitions['disabled'];
  readonly ranking: () => Ranking;
  readonly outline: Outline;
  readonly resolver: BeanResolver;
  readonly observers: readonly Observer[];
  readonly wrappers: readonly ClassBean[];
  readonly synthetics: ReadonlyMap<Bean, SyntheticBean<unknown>>;
  readonly syntheticObservers: ReadonlyMap<Observer, SyntheticObserver<unknown>>;
  readonly stepWrappers: ReadonlyMap<Bean, readonly Wrapper[]>;
  /** The instance of each extension. */
  readonly extensions: ReadonlyMap<TypeId, object>;
  /** The scopes that have a context of the program's own. */
  readonly contexts: ReadonlyMap<TypeId, Context>;
}

/** What the boot hands over: all that a running container knows. */
export interface Plan extends Wiring, EffectiveConfiguration {
  readonly root: string | undefined;
  readonly vocabulary: Vocabulary;
  readonly loader: ClassLoader;
  readonly translator: Translator;
  readonly sessionStore: SessionStore | undefined;
  readonly onError: FailureSink;
  readonly monitor: Monitor | undefined;
}

/** The state of one running container, which its parts share. */
export class Engine implements Background {
  readonly plan: Plan;
  readonly parent: Engine | undefined;
  readonly children = new Set<Engine>();
  /** The application-scoped and singleton instances. */
  readonly shared = new InstanceStore();
  /** Owns the dependents that are looked up on the container itself. */
  readonly lifetime = new Lifetime();
  /** Holds what is to be undone once everything else has been destroyed. */
  readonly afterClose = new Lifetime();
  readonly scopes: Scopes;
  readonly events: EventBus;
  readonly order: BeanOrder;
  /** The lifetimes of the dependents that lookups and factories have made. */
  readonly lookedUp = new WeakMap<object, Lifetime>();
  /** Set by the public faces themselves, which are made just after this. */
  container!: Container;
  beanManager!: BeanManager;
  /** `Startup` has been sent, so `Shutdown` is due. */
  started = false;
  closed = false;
  readonly #live: (LiveBean | undefined)[] = [];
  #own: ReadonlySet<Bean> | undefined;
  readonly #abandon = new Set<(value: undefined) => void>();
  readonly #unfinished = new Set<Promise<unknown>>();

  constructor(plan: Plan, parent?: Engine) {
    this.plan = plan;
    this.parent = parent;
    this.order = new BeanOrder(plan, parent?.order);
    this.events = new EventBus(this);
    this.scopes = new Scopes(this);
  }

  /** The running form of one of this container's beans, or of an ancestor's. */
  live(bean: Bean): LiveBean {
    if (this.parent && !this.#owns(bean)) return this.parent.live(bean);
    return (this.#live[bean.index] ??= new LiveBean(this, bean));
  }

  sees(bean: Bean): boolean {
    return this.#owns(bean) || this.parent?.sees(bean) === true;
  }

  #owns(bean: Bean): boolean {
    return (this.#own ??= new Set(this.plan.beans())).has(bean);
  }

  readonly onError: FailureSink = (error) => {
    try {
      this.plan.onError(error);
    } catch (failure) {
      process.emitWarning(new AggregateError([error, failure], `onError failed on: ${String(error)}`));
    }
  };

  track(work: PromiseLike<unknown> | undefined): void {
    if (!work) return;
    const tracked = Promise.resolve(work)
      .catch(this.onError)
      .finally(() => this.#unfinished.delete(tracked));
    this.#unfinished.add(tracked);
  }

  /** Like `track`, for the program's own work, which is free to close the container. */
  trackTask(work: Promise<unknown>): void {
    this.track(
      new Promise((resolve, reject) => {
        this.#abandon.add(resolve);
        void work.then(resolve, reject).finally(() => this.#abandon.delete(resolve));
      }),
    );
  }

  /** Stops waiting for the tasks under way, because one of them is waiting for `close()`. */
  abandonTasks(): void {
    for (const abandon of this.#abandon) abandon(undefined);
  }

  /** Resolves when no tracked work is left. */
  async drained(): Promise<void> {
    while (this.#unfinished.size > 0) await Promise.all(this.#unfinished);
  }

  assertOpen(what: string): void {
    if (this.closed)
      throw new SinterError('container-closed', `${what} cannot be used: its container is closed.`);
  }
}
