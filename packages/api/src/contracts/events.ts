import type { Qualifier } from '../annotations/targets.js';

/**
 * Sends events to their observers.
 *
 * @example
 * constructor(private placed: Event<OrderPlaced>) {}
 * submit(order: Order) { this.placed.fire(new OrderPlaced(order)); }
 */
export interface Event<T> {
  /** Calls the `@Observes` methods in order of priority. The first to throw stops the rest. */
  fire(payload: T): void;
  /** Calls all the `@ObservesAsync` methods. Their failures come back in one `AggregateError`. */
  fireAsync(payload: T): Promise<T>;
  /** The same event with further qualifiers. */
  select(...qualifiers: Qualifier[]): Event<T>;
}

/** Fired once the container is ready. Its observers may be async. */
export class Startup {}

/** Fired when the container begins to close, while all beans still work. Its observers may be async. */
export class Shutdown {}

/** The payload of the events that `@Initialized`, `@BeforeDestroyed` and `@Destroyed` qualify. */
export class ContextEvent {
  /** The scope's name, such as `RequestScoped`. */
  readonly scope: string;
  /** What the context belongs to, such as a tenant's key or a session's id. */
  readonly key: unknown;

  constructor(scope: string, key?: unknown) {
    this.scope = scope;
    this.key = key;
  }
}
