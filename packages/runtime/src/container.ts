import {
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
  type SyntheticBean,
} from '#api';
import type { CacheStatistics } from '#resolution';
import type { Problem } from '#model';

/** What the boot did, and how the bean resolver's cache has fared since. */
export interface Report {
  /** Milliseconds. */
  phases: Record<string, number>;
  files: { found: number; parsed: number };
  /** `stored` if an earlier boot's plan was still valid, so that this one defined and validated nothing. */
  plan: 'made' | 'stored';
  /** The application's, not the built-in ones. */
  beans: { discovered: number; removed: number };
  modulesLoaded: number;
  /** How modules are loaded. From source it is always eagerly, whatever the setting. */
  loading: { mode: 'eager' | 'lazy'; from: 'output' | 'source' | 'none' };
  /** As run on worker threads. */
  pool: { type: string; threads: number; scanTasks: number; preloadTasks: number };
  cache: CacheStatistics;
  /** Only a built directory has it. V8 rejects the cache of a chunk under another Node or other flags than the build had. */
  codeCaches?: { used: number; rejected: number };
  warnings: Problem[];
}

/** The beans of a container besides those that it discovers, or those that a child adds to its parent's. */
export interface ChildOptions {
  /** Classes that are to be beans, whether or not they were scanned or have a scope. */
  classes?: Function[];
  // Each bean has a type of its own, which `create` and `destroy` use in opposite directions.
  // oxlint-disable-next-line typescript/no-explicit-any
  beans?: SyntheticBean<any>[];
}

/**
 * A running application.
 *
 * @example
 * ```ts
 * await using container = await createContainer({ root: import.meta.url });
 * await container.get(Checkout).submit(cart);
 * ```
 */
export interface Container extends AsyncDisposable {
  /** The one bean of that type and those qualifiers. A dependent lives until `destroy` or `close`. */
  get<T>(type: Key<T>, ...qualifiers: Qualifier[]): T;
  /** Like `get`, and waits for a bean whose creation is async. */
  getAsync<T>(type: Key<T>, ...qualifiers: Qualifier[]): Promise<T>;
  getByName<T>(name: string): T;
  select<T>(type: Key<T>, ...qualifiers: Qualifier[]): Instance<T>;
  event<T>(type: Key<T>, ...qualifiers: Qualifier[]): Event<T>;
  /** Destroys a dependent that a lookup or a factory made, or the current instance behind a client proxy. */
  destroy(instance: unknown): Promise<void>;
  /** Injects an object made elsewhere, and runs its `@PostConstruct`. */
  inject<T extends object>(target: T): Handle<T>;
  injectAsync<T extends object>(target: T): Promise<Handle<T>>;
  /** Runs `work` in a new request context, destroyed before the promise settles. */
  withRequest<R>(work: () => R | Promise<R>): Promise<R>;
  /** Begins and ends the contexts of a scope, such as one of your own. */
  context(scope: Annotation<'scope'>): ScopeContext;
  /** Keeps the current contexts alive until they are released, so that a later callback can run in them. */
  holdContexts(): HeldContexts;
  /** Runs `work` in the current contexts, which last until it ends. `close()` waits for it; a failure goes to `onError`. */
  runInBackground(work: () => unknown): void;
  /** For `work` and all that it awaits, and for no one else, references to `type` reach `replacement`.
   * One that calls the real bean must `unwrap` it beforehand. */
  withReplacement<T, R>(type: Selector<T>, replacement: T, work: () => R): R;
  /** A container whose beans override this one's, for its own lookups and beans. */
  createChild(options: ChildOptions): Promise<Container>;
  readonly beanManager: BeanManager;
  report(): Report;
  /**
   * Refuses new contexts, fires `Shutdown`, waits up to `shutdown.timeout` for running work, and destroys all instances,
   * consumers first. If a step fails, it rejects at the end.
   */
  close(): Promise<void>;
}
