import type { FailureSink } from './in-turn.js';
import type { Lifetime } from './lifetime.js';

/** What a context needs from a bean in order to keep an instance of it. */
export interface Contextual {
  readonly label: string;
  /** Puts a new instance into `lifetime`. If it fails, it has ended the lifetime. */
  create(lifetime: Lifetime): void;
  createAsync(lifetime: Lifetime): Promise<void>;
  /** A bean ranks higher than those that it may use, and is destroyed before them. */
  rank(): number;
  /** Whether the bean's creation could come to wait for itself. */
  isInCycle(): boolean;
  /** Returns the error for a caller that needs the instance synchronously while its async creation is under way. */
  notReady(): Error;
  /** A cell calls this when an instance of the bean is gone, so that proxies drop their cached reference to it. */
  forget(): void;
}

/** Where work goes that no caller waits for. */
export interface Background {
  readonly onError: FailureSink;
  /** Makes `close()` wait for the work. */
  track(work: PromiseLike<unknown> | undefined): void;
}
