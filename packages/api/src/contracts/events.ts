import type { Annotation, Qualifier } from '../annotations/targets.js';
import type { InjectionPoint, Members } from './lookup.js';

/**
 * Sends events to their observers.
 *
 * @example
 * ```ts
 * constructor(private placed: Event<OrderPlaced>) {}
 * submit(order: Order) { this.placed.fire(new OrderPlaced(order)); }
 * ```
 */
export interface Event<T> {
  /** Calls the `@Observes` methods in order of priority. The first to throw stops the rest. */
  fire(payload: T): void;
  /** Calls all the `@ObservesAsync` methods. Their failures come back in one `AggregateError`. */
  fireAsync(payload: T): Promise<T>;
  /** The same event with further qualifiers. */
  select(...qualifiers: Qualifier[]): Event<T>;
}

/**
 * Tells an observer how its event was sent.
 *
 * @example
 * ```ts
 * @Observes audit(event: DomainEvent, metadata: EventMetadata) { log(metadata.type, metadata.injectionPoint?.declaringClass); }
 * ```
 */
export interface EventMetadata {
  /** The payload's class if Sinter knows it, and otherwise the type that the event was sent as. */
  readonly type: string;
  /** All that it was sent with, `Any` included. */
  readonly qualifiers: readonly Qualifier[];
  /** The members of one of those, or `undefined` if it lacks that one. */
  qualifier(annotation: Annotation<'qualifier'>): Members;
  /** The `Event<T>` that sent it. Undefined for the container's own events, and for `container.event()`. */
  readonly injectionPoint: InjectionPoint | undefined;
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
