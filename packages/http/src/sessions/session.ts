import type { FailureSink, InstanceStore } from '#contexts';
import type { Lifecycle } from './lifecycle.js';

/** A conversation's beans, and who may use them. */
export class ConversationState {
  /** Undefined while it is transient. */
  id: string | undefined;
  readonly store: InstanceStore;
  timeout: number;
  lastUsed = Date.now();
  /** Undefined while no request has it. */
  #waiting: Set<() => void> | undefined;

  constructor(store: InstanceStore, timeout: number) {
    this.store = store;
    this.timeout = timeout;
  }

  get expired(): boolean {
    return !this.#waiting && Date.now() - this.lastUsed >= this.timeout;
  }

  tryEnter(): boolean {
    if (this.#waiting) return false;
    this.#waiting = new Set();
    this.lastUsed = Date.now();
    return true;
  }

  /** For after a failed `tryEnter`. False if the turn did not come in time. */
  awaitTurn(patience: number): Promise<boolean> {
    const waiting = this.#waiting!;
    return new Promise((resolve) => {
      const timer = setTimeout(() => resolve(!waiting.delete(admit)), patience).unref();
      const admit = (): void => {
        clearTimeout(timer);
        resolve(true);
      };
      waiting.add(admit);
    });
  }

  leave(): void {
    this.lastUsed = Date.now();
    const [next] = this.#waiting ?? [];
    if (next) this.#waiting!.delete(next);
    else this.#waiting = undefined;
    next?.();
  }
}

export interface Session {
  id: string;
  readonly store: InstanceStore;
  /** The long-running ones. */
  readonly conversations: Map<string, ConversationState>;
}

/** Removes the conversations that have been idle for too long, and returns them for destruction. */
export function takeExpiredConversations({ conversations }: Session): ConversationState[] {
  const expired = [...conversations.values()].filter((conversation) => conversation.expired);
  for (const { id } of expired) conversations.delete(id!);
  return expired;
}

/** One request's hold on a session. */
export interface Visit {
  readonly session: Session;
  rename(id: string): void;
  invalidate(): void;
  /** For a stored session: what the response has to wait for. */
  readonly save?: () => Promise<void>;
  /** For a stored session: has it save nothing more. */
  abandon?(error: Error): void;
  /** Why a stored session could not be opened. All that can be done with it is to invalidate it. */
  readonly damage?: Error | undefined;
  leave(onFailure: FailureSink): unknown;
}

/** The sessions of one container. */
export interface Sessions {
  readonly lifecycle: Lifecycle;
  /** If so, and only then, `find` returns a promise. */
  readonly stored: boolean;
  find(id: string): Visit | undefined | Promise<Visit | undefined>;
  create(id: string): Visit;
  newStore(): InstanceStore;
}
