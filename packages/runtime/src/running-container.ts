import {
  SinterError,
  type Annotation,
  type BeanManager,
  type Event,
  type Handle,
  type HeldContexts,
  type Instance,
  type Key,
  type Qualifier,
  type ScopeContext,
  type Selector,
} from '#api';
import {
  collectingFailures,
  creationsUnderWay,
  currentFrame,
  currentTask,
  holdContexts,
  type Activation,
} from '#contexts';
import { isBuiltInType, nearestName } from '#resolution';
import { closeAndExit } from './lifecycle/signals.js';
import { stop } from './lifecycle/stop.js';
import { requireValid } from '#loading';
import type { ChildOptions, Container, Report } from './container.js';
import type { Engine } from './engine.js';
import type { ServerHost } from './hosts.js';
import { EventSender } from './events/event-sender.js';
import { injectObject, injectObjectAsync } from './lookup/unmanaged.js';
import { withReplacement } from './beans/replacement.js';
import { ContainerBeanManager } from './lookup/bean-manager.js';
import { lookupOf } from './lookup/lookup.js';
import { destroyReference } from './lookup/destruction.js';
import { lookUp, lookUpAsync, requireKept, requirementFor, resolveOne } from './lookup/resolve.js';
import { Shortcuts } from './lookup/shortcuts.js';

/** The report's parts that are fixed when the boot ends. */
export type BootFacts = Omit<Report, 'modulesLoaded' | 'cache'>;

const running = new Set<Container>();
const engines = new WeakMap<Container, Engine>();

/** Ends the process as `shutdown.signals` would, whatever that setting is. */
export function stopAllContainers(): void {
  closeAndExit([...running].map((container) => engines.get(container)!));
}

/** The side of a container that an HTTP adapter works with. */
export function serverHostOf(container: Container): ServerHost {
  const engine = engines.get(container);
  if (engine) return engine;
  throw new SinterError(
    'invalid-argument',
    'That is not a container of this copy of Sinter.\nPass what "await createContainer()" returned.',
  );
}

/**
 * The container whose context is active, or else the only one that is running.
 *
 * @example
 * ```ts
 * afterLoad(order: Order) { currentContainer().inject(order); }
 * ```
 */
export function currentContainer(): Container {
  for (let frame = currentFrame(); frame; frame = frame.outer) {
    if (frame.container && !frame.loan?.isOver && (frame.value as Activation).store.active)
      return frame.container as Container;
  }
  if (running.size === 1) return running.values().next().value!;
  throw new SinterError(
    'no-current-container',
    running.size === 0
      ? 'No container is running.\nCall currentContainer() after createContainer(), and before close().'
      : `${running.size} containers are running, and none has an active context here.\nCall this inside one's withRequest(), or pass the container along.`,
  );
}

function requireArgument(isValid: boolean, message: string): void {
  if (!isValid) throw new SinterError('invalid-argument', message);
}

export class RunningContainer implements Container {
  readonly beanManager: BeanManager;
  readonly #engine: Engine;
  #facts: BootFacts | undefined;
  readonly #shortcuts: Shortcuts;
  #closing: Promise<void> | undefined;

  constructor(engine: Engine) {
    this.#engine = engine;
    this.#shortcuts = new Shortcuts(engine.resolver.cache);
    engines.set(this, engine);
    engine.beanManager = this.beanManager = new ContainerBeanManager(engine);
  }

  /** Makes it one of the running containers. */
  register(facts: BootFacts): void {
    const engine = this.#engine;
    this.#facts = facts;
    if (engine.parent) engine.parent.children.add(engine);
    else running.add(this);
  }

  get<T>(type: Key<T>, ...qualifiers: Qualifier[]): T {
    // What a bean looks up while it is created has a part in the order of destruction.
    const shortcut =
      qualifiers.length === 1 && creationsUnderWay().length === 0
        ? this.#shortcuts.forQualified(type, qualifiers[0]!)
        : qualifiers.length === 0 && typeof type === 'function'
          ? this.#shortcuts.forClass(type)
          : undefined;
    // Spread, since an array that is passed on would have to be allocated on the fast path too.
    if (shortcut === undefined) return this.#resolveAndGet(type, ...qualifiers) as T;
    const { live } = shortcut;
    if (live.constant !== undefined) return live.constant as T;
    return (
      live.factory ? live.factory() : lookUp(live, this.#engine, this.#engine.lifetime, shortcut.requirement)
    ) as T;
  }

  #resolveAndGet(type: Key<unknown>, ...qualifiers: Qualifier[]): unknown {
    const engine = this.#engine;
    const requirement = requirementFor(engine, type, qualifiers);
    if (isBuiltInType(requirement.type)) return this.select(type, ...qualifiers).get();
    const live = resolveOne(engine, requirement);
    const reference = lookUp(live, engine, engine.lifetime, requirement);
    this.#shortcuts.add(type, qualifiers, live, requirement);
    return reference;
  }

  async getAsync<T>(type: Key<T>, ...qualifiers: Qualifier[]): Promise<T> {
    const engine = this.#engine;
    const requirement = requirementFor(engine, type, qualifiers);
    if (isBuiltInType(requirement.type)) return this.select(type, ...qualifiers).getAsync();
    return (await lookUpAsync(resolveOne(engine, requirement), engine, engine.lifetime, requirement))
      .instance as T;
  }

  getByName<T>(name: string): T {
    const engine = this.#engine;
    const { resolver } = engine;
    requireArgument(typeof name === 'string', 'getByName() needs a name.');
    engine.assertOpen(name);
    const [found] = resolver.resolveName(name).settled;
    if (found)
      return lookUp(engine.live(requireKept(found)), engine, engine.lifetime, {
        type: found.types[0] ?? { id: 'unknown' },
        qualifiers: [],
      }) as T;
    const nearest = nearestName(name, resolver.named().keys());
    const advice = nearest
      ? `Did you mean ${JSON.stringify(nearest)}?`
      : 'Give a bean that name with @Named.';
    throw new SinterError('unsatisfied-dependency', `No bean is named ${JSON.stringify(name)}.\n${advice}`);
  }

  select<T>(type: Key<T>, ...qualifiers: Qualifier[]): Instance<T> {
    const engine = this.#engine;
    const { translator } = engine;
    const requirement = { type: translator.typeOf(type), qualifiers: translator.qualifiersOf(qualifiers) };
    engine.assertOpen('select()');
    return lookupOf(engine, requirement, {
      lifetime: engine.lifetime,
      point: undefined,
      prepared: undefined,
    });
  }

  event<T>(type: Key<T>, ...qualifiers: Qualifier[]): Event<T> {
    return new EventSender(this.#engine, requirementFor(this.#engine, type, qualifiers));
  }

  destroy(instance: unknown): Promise<void> {
    return destroyReference(this.#engine, this.#engine.lifetime, instance);
  }

  inject<T extends object>(target: T): Handle<T> {
    return injectObject(this.#engine, target);
  }

  injectAsync<T extends object>(target: T): Promise<Handle<T>> {
    return injectObjectAsync(this.#engine, target);
  }

  // This method is not async, because each promise runs Node's hooks.
  withRequest<R>(work: () => R | Promise<R>): Promise<R> {
    const engine = this.#engine;
    try {
      engine.assertOpen('withRequest()');
      requireArgument(typeof work === 'function', 'withRequest() needs a function to run.');
      return engine.scopes.request.run(this, work, engine.tasks.admit('withRequest()', currentTask()));
    } catch (error) {
      return Promise.reject(error as Error);
    }
  }

  context(scope: Annotation<'scope'>): ScopeContext {
    return this.#engine.scopes.control(this, scope, () => {
      this.#engine.assertOpen('context()');
      return this.#engine.tasks.admit('Work in a context', currentTask());
    });
  }

  holdContexts(): HeldContexts {
    return holdContexts();
  }

  runInBackground(work: () => unknown): void {
    this.#engine.assertOpen('runInBackground()');
    const held = holdContexts();
    const { tasks, onError } = this.#engine;
    const run = async (): Promise<void> => {
      await Promise.resolve().then(work).catch(onError);
      await held.release();
    };
    tasks.begin('A background task').run(held.run(currentFrame), run).catch(onError);
  }

  withReplacement<T, R>(type: Selector<T>, replacement: T, work: () => R): R {
    const engine = this.#engine;
    return withReplacement(
      resolveOne(engine, requireValid(engine.translator.requirementOf(type))),
      replacement,
      work,
    );
  }

  async createChild(options: ChildOptions): Promise<Container> {
    this.#engine.assertOpen('createChild()');
    requireArgument(
      typeof options === 'object' && options !== null,
      'createChild() needs its classes or beans: createChild({ classes: [Job] }).',
    );
    return this.#engine.planner.createChild(this.#engine, options);
  }

  report(): Report {
    if (!this.#facts)
      throw new SinterError('too-early', 'There is no report before the beans have been validated.');
    const { loader, resolver } = this.#engine;
    return {
      ...structuredClone(this.#facts),
      modulesLoaded: loader.modules?.loaded.size ?? 0,
      cache: resolver.cache.statistics(),
      ...(loader.modules?.codeCaches && { codeCaches: loader.modules.codeCaches() }),
    };
  }

  close(): Promise<void> {
    this.#shortcuts.close();
    this.#engine.tasks.closing = true;
    this.#engine.tasks.stopWaitingForCaller();
    // Only the first caller hears of failures, so that `await using` after `close()` does not repeat them.
    if (this.#closing) return this.#closing.catch(() => {});
    return (this.#closing = Promise.resolve()
      .then(() => collectingFailures((onFailure) => stop(this.#engine, onFailure)))
      .finally(() => {
        this.#engine.parent?.children.delete(this.#engine);
        running.delete(this);
      }));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}
