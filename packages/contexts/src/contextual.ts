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
  /** Whether its creation could come to wait for itself. */
  isInCycle(): boolean;
  /** The error for a synchronous path to it while its creation is under way. */
  notReady(): Error;
  /** Called when one of its instances is gone. */
  forget(): void;
}

/** Where work goes that no caller waits for. */
export interface Background {
  readonly onError: FailureSink;
  /** Has `close()` wait for the work. */
  track(work: PromiseLike<unknown> | undefined): void;
}
