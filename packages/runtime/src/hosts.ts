// What the parts of a container need from it. `Engine` implements all of these, and each part takes only its own.
import type { SessionStore } from '#api';
import type { AmbientContext, Background, InstanceStore, Lifetime, StoreProvider, Tasks } from '#contexts';
import type { ClassLoader, Supplied, Translator } from '#loading';
import type { Bean, InjectedParts, UnmanagedPlan, Plan, TypeId } from '#model';
import type { BeanResolver, Vocabulary } from '#resolution';
import type { BeanOrder } from './beans/bean-order.js';
import type { DestructionOrder } from './beans/destruction-order.js';
import type { LiveBean } from './beans/live-bean.js';
import type { Container } from './container.js';
import type { Creation, Point } from './creation/recipe.js';
import type { EventBus } from './events/event-bus.js';
import type { Monitor } from './monitor.js';
import type { Scopes } from './scopes.js';

interface BaseHost extends Background {
  readonly container: Container;
  readonly vocabulary: Vocabulary;
  readonly translator: Translator;
  readonly supplied: Supplied;
  readonly scopes: {
    readonly usesRequests: boolean;
    readonly request: AmbientContext;
    providerOf(scope: TypeId): StoreProvider;
  };
  readonly tasks: Tasks;
  readonly closed: boolean;
  /** Throws if the container is closed. `what` names the thing that was used. */
  assertOpen(what: string): void;
  /** The running form of one of this container's beans, or of an ancestor's. */
  live(bean: Bean): LiveBean;
}

/** What making an instance takes. */
export interface CreationHost extends BaseHost {
  readonly loader: ClassLoader;
  /** Owns the dependents that are looked up on the container itself. */
  readonly lifetime: Lifetime;
  /** The lifetimes of the dependents that lookups and factories have made. */
  readonly lookedUp: WeakMap<object, Lifetime>;
  /** The value for a point of a built-in type, such as `Event<T>`. */
  builtIn(wanted: Point, creation: Creation): unknown;
}

/** What handing out a bean's references takes. */
export interface BeanHost extends CreationHost {
  readonly plan: Pick<Plan, 'async'>;
  /** The application-scoped and singleton instances. */
  readonly shared: InstanceStore;
  readonly order: BeanOrder;
  readonly destructionOrder: DestructionOrder;
  /** Modules are loaded on first use. */
  readonly lazy: boolean;
  readonly monitor: Monitor | undefined;
}

/** What delivering events takes. */
export interface EventHost extends BaseHost {
  readonly events: EventBus;
  readonly monitor: Monitor | undefined;
}

/** What looking beans up, and injecting objects that are not beans, takes. */
export interface LookupHost extends CreationHost {
  readonly plan: Plan;
  readonly shared: InstanceStore;
  readonly resolver: BeanResolver;
  /** Whether the bean is one of this container's, or of an ancestor's. */
  sees(bean: Bean): boolean;
  /** A class's injection points, resolved. Throws a `DeploymentError` with all that is wrong with them. */
  planInjection(type: Function, parts: InjectedParts): UnmanagedPlan;
}

/** What a server needs from a container in order to run its requests and keep its sessions. */
export interface ServerHost extends Omit<BaseHost, 'supplied'> {
  readonly parent: ServerHost | undefined;
  readonly plan: Pick<Plan, 'beans'>;
  readonly loader: ClassLoader;
  readonly shared: InstanceStore;
  readonly scopes: Scopes;
  readonly monitor: Monitor | undefined;
  readonly sessionStore: SessionStore | undefined;
  readonly settings: Readonly<
    Record<'conversation.timeout' | 'conversation.concurrentAccessTimeout' | 'shutdown.timeout', number> &
      Record<'shutdown.signals', boolean>
  >;
  /** The servers that a signal is to close. */
  readonly servers: Set<{ readonly listening: boolean; close(): unknown }>;
  /** Resolves when no tracked work is left, or the shutdown's time is over. */
  drained(): Promise<void>;
}
