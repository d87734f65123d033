// The contract between the HTTP adapters and a store such as Redis, which do not import each other.
import type { Key, SessionStore } from '#api';

/** How state that an earlier build has stored becomes this one's. */
export interface Migrations {
  /** From a value class's old name, or its old `file#Name`, to the class that takes its place. */
  renamed?: Record<string, Key<unknown>>;
  /** By the name of a bean's class or a value class: a function that corrects each such object that is restored. */
  // The object has the fields of whichever build stored it.
  // oxlint-disable-next-line typescript/no-explicit-any
  migrate?: Record<string, (stored: any) => void>;
}

/** Where a server keeps sessions as text, outside the process. */
export interface SessionStorage extends SessionStore {
  /**
   * Waits until no one else holds the session, and then takes it. The result is undefined if there is no such session.
   */
  lock(id: string): Promise<SessionLease | undefined>;
  /** Returns a lease for a new session, which its first save will create. */
  reserve(): SessionLease;
  /** Removes some expired sessions. Each is given to one caller only. */
  claimExpired(): Promise<{ id: string; text: string }[]>;
  /** Milliseconds between searches for expired sessions. */
  readonly sweepInterval: number;
  readonly migrations: Migrations;
}

/** The sole right to one stored session. Once that is lost, `save` and `delete` fail. */
export interface SessionLease {
  readonly text: string | undefined;
  /** An `id` other than the last moves the session. */
  save(id: string, text: string): Promise<void>;
  delete(): Promise<void>;
  /** If `used`, the session's idle time starts again. It never fails: a lease runs out by itself. */
  release(used: boolean): Promise<void>;
}
