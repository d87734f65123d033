import type { FailureSink, Lifetime, SessionLease, Step } from '#contexts';
import type { Lifecycle } from '../sessions/lifecycle.js';
import {
  takeExpiredConversations,
  type ConversationState,
  type Session,
  type Visit,
} from '../sessions/session.js';
import type { RestoringStore } from './restoring-store.js';

/** One request's hold on a stored session, from the lock to its release. */
export class StoredVisit implements Visit {
  readonly session: Session;
  readonly damage: Error | undefined;
  readonly #lease: SessionLease;
  readonly #lifecycle: Lifecycle;
  readonly #serialize: () => string;
  readonly #expired: readonly ConversationState[];
  /** What the store has. No id once the session has been deleted. */
  #stored: { id?: string; text?: string | undefined };
  #invalid = false;
  #left = false;
  #abandoned: Error | undefined;
  /** Saves take turns, and after a failure there are no more: the client has been told that it failed. */
  #saving: Promise<void> = Promise.resolve();

  constructor(
    session: Session,
    lease: SessionLease,
    lifecycle: Lifecycle,
    serialize: () => string,
    damage?: Error,
  ) {
    this.damage = damage;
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

  abandon(error: Error): void {
    this.#abandoned = error;
  }

  readonly save = (): Promise<void> => (this.#left ? this.#saving : this.#saveInTurn());

  /** Saves what has changed since the response: in background work, or as other beans were destroyed. */
  async leave(onFailure: FailureSink): Promise<void> {
    const { session } = this;
    const lifecycle = this.#lifecycle;
    this.#left = true;
    let saved = await this.#saving.then(
      () => !this.#abandoned,
      () => false,
    );
    const save = async (): Promise<boolean> =>
      (saved &&= await this.#saveInTurn().then(
        () => true,
        (error) => (onFailure(error), false),
      ));
    // Until the store has lost them, another request could find them and destroy them again.
    if (this.#expired.length > 0 && (await save()))
      await lifecycle.destroyConversations(session, this.#expired, onFailure);
    if (!this.#invalid && this.#owners().length > 0)
      await lifecycle.apart(session, this.#endDependents(onFailure), onFailure);
    await save();
    await this.#lease.release(!this.damage);
    await (saved && this.#invalid ? lifecycle.destroySession(session, onFailure) : this.#putAway(onFailure));
  }

  #stores(): RestoringStore[] {
    return [...this.session.conversations.values(), this.session].map(({ store }) => store as RestoringStore);
  }

  #owners(): Lifetime[] {
    return this.#stores().flatMap((store) => store.owners());
  }

  /** Lets go of this request's instances. They live on as stored state, so only their dependents end. */
  #putAway(onFailure: FailureSink): Promise<void> | undefined {
    const steps = this.#stores().map(
      (store) => () => Object.assign(store, { livesOn: true }).destroy(onFailure),
    );
    return this.#lifecycle.apart(this.session, steps, onFailure);
  }

  /** A dependent's `@PreDestroy` may change a stored bean, or be the first to use one. */
  *#endDependents(onFailure: FailureSink): Generator<Step> {
    const ended = new Set<Lifetime>();
    for (;;) {
      const next = this.#owners().find((owner) => !ended.has(owner));
      if (!next) return;
      ended.add(next);
      yield () => next.endOwned(onFailure);
    }
  }

  #saveInTurn(): Promise<void> {
    return (this.#saving = this.#saving.then(() => this.#write()));
  }

  async #write(): Promise<void> {
    const { id } = this.session;
    if (this.#abandoned) throw this.#abandoned;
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
