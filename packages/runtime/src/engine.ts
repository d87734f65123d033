import { SinterError, type BeanManager, type SessionStore } from '#api';
import { InstanceStore, inTurn, Lifetime, Tasks, type FailureSink, type Step, type Task } from '#contexts';
import type { BoundPlan, ClassLoader, Supplied, Translator } from '#loading';
import type { Bean, InjectedParts, UnmanagedPlan, Plan } from '#model';
import type { BeanResolver, Vocabulary } from '#resolution';
import { BeanOrder } from './beans/bean-order.js';
import { DestructionOrder } from './beans/destruction-order.js';
import { LiveBean } from './beans/live-bean.js';
import { supplyBuiltIn } from './built-in-beans.js';
import type { ChildOptions, Container } from './container.js';
import type { Creation, Point } from './creation/recipe.js';
import { EventBus } from './events/event-bus.js';
import type { BeanHost, EventHost, LookupHost, ServerHost } from './hosts.js';
import { inTime } from './lifecycle/in-time.js';
import type { Monitor } from './monitor.js';
import { Scopes } from './scopes.js';

/** How a container reaches the planner, which is loaded only when one of these methods is called. */
export interface Planner {
  planInjection(engine: Engine, type: Function, parts: InjectedParts): UnmanagedPlan;
  createChild(parent: Engine, options: ChildOptions): Promise<Container>;
}

/** What the boot hands over: all that a running container knows. */
export interface EngineParts extends BoundPlan {
  readonly vocabulary: Vocabulary;
  readonly loader: ClassLoader;
  readonly translator: Translator;
  readonly settings: ServerHost['settings'] & { readonly 'resolution.cacheSize': number };
  readonly lazy: boolean;
  readonly sessionStore: SessionStore | undefined;
  readonly onError: FailureSink;
  readonly monitor: Monitor | undefined;
  readonly planner: Planner;
  readonly parent: Engine | undefined;
}

/** The state of one running container. Its members are described with the interfaces that it implements. */
export class Engine implements BeanHost, EventHost, LookupHost, ServerHost {
  readonly plan: Plan;
  readonly resolver: BeanResolver;
  readonly supplied: Supplied;
  readonly vocabulary: Vocabulary;
  readonly loader: ClassLoader;
  readonly translator: Translator;
  readonly settings: EngineParts['settings'];
  readonly lazy: boolean;
  readonly sessionStore: SessionStore | undefined;
  readonly monitor: Monitor | undefined;
  readonly planner: Planner;
  readonly parent: Engine | undefined;
  readonly children = new Set<Engine>();
  readonly shared = new InstanceStore();
  readonly lifetime = new Lifetime();
  /** Holds what is to be undone once everything else has been destroyed. */
  readonly epilogue = new Lifetime();
  readonly scopes: Scopes;
  readonly events: EventBus;
  readonly order: BeanOrder;
  readonly destructionOrder: DestructionOrder;
  readonly tasks: Tasks;
  readonly servers: ServerHost['servers'];
  /** Set while the application's code runs at boot. */
  boot: { readonly task: Task; readonly done: Promise<unknown> } | undefined;
  /** Set by a framework that has objects of its own to put in order with the beans, as the container closes. */
  closingSteps: { afterShutdown(): void; beforeDestruction(onFailure: FailureSink): unknown } | undefined;
  readonly lookedUp = new WeakMap<object, Lifetime>();
  /** The container and the bean manager refer to the engine, so they are set just after it has been made. */
  container!: Container;
  beanManager!: BeanManager;
  /** `Startup` has been sent, so `Shutdown` is due. */
  started = false;
  closed = false;
  readonly #onError: FailureSink;
  readonly #live: (LiveBean | undefined)[] = [];
  #own: ReadonlySet<Bean> | undefined;
  readonly #unfinished = new Set<Promise<unknown>>();

  constructor(parts: EngineParts) {
    const { plan, resolver, parent } = parts;
    this.plan = plan;
    this.resolver = resolver;
    this.supplied = parts.supplied;
    this.vocabulary = parts.vocabulary;
    this.loader = parts.loader;
    this.translator = parts.translator;
    this.settings = parts.settings;
    this.lazy = parts.lazy;
    this.sessionStore = parts.sessionStore;
    this.monitor = parts.monitor;
    this.planner = parts.planner;
    this.parent = parent;
    this.#onError = parts.onError;
    this.order = new BeanOrder(plan, resolver, parent?.order);
    this.destructionOrder = new DestructionOrder(this, parent?.destructionOrder);
    this.tasks = new Tasks(plan.injectsContainer, parent?.tasks);
    this.servers = parent?.servers ?? new Set();
    this.events = new EventBus(this, plan.observers, this.settings['resolution.cacheSize'], parent?.events);
    this.scopes = new Scopes(this, parent?.scopes);
  }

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

  builtIn(wanted: Point, creation: Creation): unknown {
    return supplyBuiltIn(this, wanted, creation);
  }

  planInjection(type: Function, parts: InjectedParts): UnmanagedPlan {
    return this.planner.planInjection(this, type, parts);
  }

  /** Runs the steps once all instances have been destroyed. */
  afterClose(steps: readonly Step[]): void {
    new Lifetime(this.epilogue).hold(undefined, {
      label: 'the container',
      destroy: () => inTurn(steps, this.onError),
    });
  }

  closeQuietly(): Promise<void> {
    return this.container.close().catch(this.onError);
  }

  readonly onError: FailureSink = (error) => {
    try {
      this.#onError(error);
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

  get hasUnfinished(): boolean {
    return this.#unfinished.size > 0;
  }

  async drained(patience = this.settings['shutdown.timeout']): Promise<void> {
    const deadline = performance.now() + patience;
    while (this.hasUnfinished) {
      if (await inTime(Promise.all(this.#unfinished), deadline - performance.now())) continue;
      this.#unfinished.clear();
      const message =
        'A cleanup, a creation or an observer that nothing awaits did not finish in time.\nMake it end sooner, or raise shutdown.timeout.';
      this.onError(new SinterError('shutdown-timeout', message));
    }
  }

  assertOpen(what: string): void {
    if (this.closed)
      throw new SinterError('container-closed', `${what} cannot be used: its container is closed.`);
  }
}
