import { SinterError, type SessionStore } from '#api';
import { InstanceStore, type FailureSink } from '#contexts';
import type { ServerHost } from '#runtime';
import { checkOptions, POSITIVE } from '../options.js';
import { Lifecycle } from './lifecycle.js';
import { takeExpiredConversations, type Session, type Sessions, type Visit } from './session.js';

/** The limits of `memorySessions()`. */
export interface MemorySessionOptions {
  /** Milliseconds without a use after which a session is destroyed. Default: 30 minutes. */
  idleTimeout?: number;
  /** Beyond this, the session that has been idle longest makes room. Default: 100,000. */
  maxSessions?: number;
}

export interface MemoryStore extends SessionStore {
  readonly limits: Required<MemorySessionOptions>;
}

/**
 * Keeps sessions in the process. This is the default store.
 *
 * @example
 * ```ts
 * await createContainer({ sessionStore: memorySessions({ idleTimeout: 3_600_000 }) });
 * ```
 */
export function memorySessions(options: MemorySessionOptions = {}): SessionStore {
  checkOptions('the options of memorySessions()', options, { idleTimeout: POSITIVE, maxSessions: POSITIVE });
  const { idleTimeout = 1_800_000, maxSessions = 100_000 } = options;
  const store: MemoryStore = { storesState: false, limits: { idleTimeout, maxSessions } };
  return store;
}

interface LiveSession extends Session {
  /** The requests that are using it. */
  visitors: number;
  lastUsed: number;
}

export class MemorySessions implements Sessions {
  readonly stored = false;
  readonly lifecycle: Lifecycle;
  readonly #host: ServerHost;
  readonly #limits: MemoryStore['limits'];
  /** Least recently used first. */
  readonly #byId = new Map<string, LiveSession>();
  readonly #withConversations = new Set<LiveSession>();
  #closed = false;

  constructor(host: ServerHost, { limits }: MemoryStore) {
    this.lifecycle = new Lifecycle(host);
    this.#host = host;
    this.#limits = limits;
    const period = Math.min(1000, limits.idleTimeout, host.settings['conversation.timeout']);
    const sweeper = setInterval(() => this.#sweep(), period).unref();
    host.scopes.closers.push(async (onFailure) => {
      this.#closed = true;
      clearInterval(sweeper);
      await host.drained();
      for (const session of this.#byId.values()) await this.#destroy(session, onFailure);
    });
  }

  newStore(): InstanceStore {
    return new InstanceStore();
  }

  find(id: string): Visit | undefined {
    const session = this.#byId.get(id);
    // One that has expired is left to the sweep, because looking for a session must not run beans' code.
    return session && !this.#isExpired(session) ? this.#visit(session) : undefined;
  }

  create(id: string): Visit {
    if (this.#closed)
      throw new SinterError('container-closed', 'A session cannot begin: its container is closing.');
    if (this.#byId.size >= this.#limits.maxSessions) this.#evict();
    const session = { id, store: this.newStore(), conversations: new Map(), visitors: 0, lastUsed: 0 };
    this.#byId.set(id, session);
    return this.#visit(session);
  }

  #visit(session: LiveSession): Visit {
    const byId = this.#byId;
    session.visitors++;
    return {
      session,
      rename: (id) => {
        if (byId.delete(session.id)) byId.set(id, session);
        session.id = id;
      },
      invalidate: () => void byId.delete(session.id),
      leave: (onFailure) => {
        session.visitors--;
        session.lastUsed = Date.now();
        if (!byId.delete(session.id))
          return session.visitors === 0 ? this.#destroy(session, onFailure) : undefined;
        byId.set(session.id, session);
        if (session.conversations.size > 0) this.#withConversations.add(session);
        return undefined;
      },
    };
  }

  #isExpired({ visitors, lastUsed }: LiveSession): boolean {
    return visitors === 0 && Date.now() - lastUsed >= this.#limits.idleTimeout;
  }

  #evict(): void {
    for (const session of this.#byId.values())
      if (session.visitors === 0) return this.#host.track(this.#destroy(session, this.#host.onError));
    throw new SinterError(
      'too-many-sessions',
      `A session cannot begin: all ${this.#byId.size} that are allowed are in use by running requests.\nRaise maxSessions in memorySessions().`,
    );
  }

  #sweep(): void {
    const host = this.#host;
    for (const session of this.#byId.values()) {
      if (this.#isExpired(session)) host.track(this.#destroy(session, host.onError));
      else if (session.visitors === 0) break;
    }
    for (const session of this.#withConversations) {
      const expired = takeExpiredConversations(session);
      if (session.conversations.size === 0) this.#withConversations.delete(session);
      host.track(this.lifecycle.destroyConversations(session, expired, host.onError));
    }
  }

  #destroy(session: LiveSession, onFailure: FailureSink): Promise<void> | undefined {
    this.#byId.delete(session.id);
    this.#withConversations.delete(session);
    return this.lifecycle.destroySession(session, onFailure);
  }
}
