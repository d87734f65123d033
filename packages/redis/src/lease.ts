import { SinterError } from '#api';
import type { SessionLease } from '#contexts';
import type { Connection } from './connection.js';
import { DELETE, RELEASE, RENEW, SAVE } from './scripts.js';

export interface Terms {
  readonly connection: Connection;
  readonly lease: number;
  readonly idleTimeout: number;
}

/** A short lock that is renewed for as long as this process lives, so that its death frees the session soon. */
export class Lease implements SessionLease {
  readonly text: string | undefined;
  readonly #terms: Terms;
  readonly #token: string;
  readonly #onRelease: (() => void) | undefined;
  readonly #renewal: NodeJS.Timeout;
  /** Empty while Redis has no such session. */
  #id: string;

  constructor(terms: Terms, token: string, held?: { id: string; text: string; onRelease: () => void }) {
    this.text = held?.text;
    this.#terms = terms;
    this.#token = token;
    this.#id = held?.id ?? '';
    this.#onRelease = held?.onRelease;
    const renew = (): void => {
      // If renewals fail for long enough to matter, the save says so.
      if (this.#id) this.#run(RENEW, terms.lease, terms.idleTimeout).catch(() => {});
    };
    this.#renewal = setInterval(renew, terms.lease / 4).unref();
  }

  async save(id: string, text: string): Promise<void> {
    const { connection, lease, idleTimeout } = this.#terms;
    if (this.#id && connection.shardOf(id) === connection.shardOf(this.#id))
      await this.#fenced(SAVE, lease, idleTimeout, id, text);
    else {
      // A session that moves to another shard is written there before it is deleted here. No client knows the new id yet.
      await connection.run(SAVE, connection.shardOf(id), '', this.#token, lease, idleTimeout, id, text);
      await this.delete();
    }
    this.#id = id;
  }

  async delete(): Promise<void> {
    if (this.#id) await this.#fenced(DELETE);
    this.#id = '';
  }

  async release(used: boolean): Promise<void> {
    clearInterval(this.#renewal);
    if (this.#id) await this.#run(RELEASE, ...(used ? [this.#terms.idleTimeout] : [])).catch(() => {});
    this.#onRelease?.();
  }

  #run(script: string, ...args: (string | number)[]): Promise<number> {
    const { connection } = this.#terms;
    return connection.run(script, connection.shardOf(this.#id), this.#id, this.#token, ...args);
  }

  async #fenced(script: string, ...args: (string | number)[]): Promise<void> {
    if ((await this.#run(script, ...args)) === 1) return;
    throw new SinterError(
      'session-lock-lost',
      `The session was not saved: its lock went unrenewed for ${this.#terms.lease} ms, so another request may have changed it.\n` +
        'Look for a blocked event loop or a break in the connection to Redis, or raise "lease".',
    );
  }
}
