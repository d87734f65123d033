import type { FailureSink, SessionLease } from '#contexts';
import type { Lifecycle } from '../sessions/lifecycle.js';
import {
  takeExpiredConversations,
  type ConversationState,
  type Session,
  type Visit,
} from '../sessions/session.js';

/** One request's hold on a stored session, from the lock to its release. */
export class StoredVisit implements Visit {
  readonly session: Session;
  readonly #lease: SessionLease;
  readonly #lifecycle: Lifecycle;
  readonly #serialize: () => string;
  readonly #expired: readonly ConversationState[];
  /** What the store has. No id once the session has been deleted. */
  #stored: { id?: string; text?: string | undefined };
  #invalid = false;
  #left = false;
  /** Saves take turns, and after a failure there are no more: the client has been told that it failed. */
  #saving: Promise<void> = Promise.resolve();

  constructor(session: Session, lease: SessionLease, lifecycle: Lifecycle, serialize: () => string) {
    this.session = session;
    this.#lease = lease;
    this.#lifecycle = lifecycle;
    this.#serialize = serialize;
    // Written again, because the order of the objects depends on which beans were used.
    this.#stored = { id: session.id, text: lease.text && serialize() };
    this.#expired = takeExpiredConversations(session);
  }

  rename(id: string): void {
    this.session.id = id;
  }

  invalidate(): void {
    this.#invalid = true;
  }

  readonly save = (): Promise<void> =>
    this.#left ? this.#saving : (this.#saving = this.#saving.then(() => this.#write()));

  /** Saves what has changed since the response: in background work, or as request beans were destroyed. */
  async leave(onFailure: FailureSink): Promise<void> {
    const { session } = this;
    const lifecycle = this.#lifecycle;
    const earlier = this.#saving;
    const last = this.save();
    this.#left = true;
    const reported = await earlier.then(
      () => false,
      () => true,
    );
    const saved = await last.then(
      () => true,
      (error) => (reported || onFailure(error), false),
    );
    await this.#lease.release(true);
    // Until the store has lost them, another request would find them and destroy them again.
    if (saved) await lifecycle.destroyConversations(session, this.#expired, onFailure);
    await (saved && this.#invalid
      ? lifecycle.destroySession(session, onFailure)
      : lifecycle.putAway(session, onFailure));
  }

  async #write(): Promise<void> {
    const { id } = this.session;
    if (this.#invalid) {
      if (this.#stored.id !== undefined) await this.#lease.delete();
      this.#stored = {};
      return;
    }
    const text = this.#serialize();
    if (id === this.#stored.id && text === this.#stored.text) return;
    await this.#lease.save(id, text);
    this.#stored = { id, text };
  }
}
