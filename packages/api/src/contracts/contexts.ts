import type { Annotation } from '../annotations/targets.js';

/** The bean instances of one context, such as one tenant's. Made by `createContextStore`. */
export interface ContextStore {
  readonly key: unknown;
  /** True until `close` has destroyed its instances. */
  readonly active: boolean;
  /** Destroys the instances, consumers first. If a step fails, it rejects at the end. */
  close(): Promise<void>;
}

/**
 * Decides which instances of a scope are current. Write one only where the current instance does not follow
 * the flow of async work; otherwise `container.context(scope)` has all that a custom scope needs.
 *
 * @example
 * ```ts
 * let today = createContextStore();
 * createContainer({ contexts: [{ scope: DayScoped, current: () => today }] });
 * ```
 */
export interface Context {
  readonly scope: Annotation<'scope'>;
  /** Undefined while the scope is not active. */
  current(): ContextStore | undefined;
}

/**
 * Starts and ends the contexts of one scope.
 *
 * @example
 * ```ts
 * await container.context(TenantScoped).enter('acme', () => billing.run());
 * ```
 */
export interface ScopeContext extends Context {
  /** Runs `work` in a new context, which is destroyed before the promise settles. */
  run<R>(work: () => R | Promise<R>): Promise<R>;
  /** Runs `work` in the context of `key`, which begins on first use and lasts until `end` or `close`. */
  enter<R>(key: unknown, work: () => R | Promise<R>): Promise<R>;
  /** Destroys the context of `key`: now, or when the work that is still in it has ended. */
  end(key: unknown): Promise<void>;
}

/**
 * Contexts that are kept from ending, for a callback that comes later or from elsewhere.
 *
 * @example
 * ```ts
 * const held = container.holdContexts();
 * socket.on('message', (text) => held.run(() => chat.receive(text)));
 * socket.on('close', () => held.release());
 * ```
 */
export interface HeldContexts extends AsyncDisposable {
  run<R>(work: () => R): R;
  /** Lets go. A context that has ended meanwhile is destroyed now. */
  release(): Promise<void>;
}
