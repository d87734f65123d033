import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import { SinterError, type SessionStore } from '#api';
import type { SessionLease, SessionStorage } from '#contexts';
import { Connection, type RedisClient } from './connection.js';
import { Lease, type Terms } from './lease.js';
import { CLAIM_EXPIRED, LOCK } from './scripts.js';
import { Turns } from './turns.js';

/** All times are in milliseconds. */
export interface RedisSessionOptions {
  /** What every key starts with. Each app needs its own. Default: `sinter:`. */
  prefix?: string;
  /** The time without a request after which a session is destroyed. Default: 30 minutes. */
  idleTimeout?: number;
  /** How long a request waits for a session that others are using. Default: 10,000. */
  lockTimeout?: number;
  /** How long a lock outlives a process that has died. Default: 2,000. */
  lease?: number;
  /** How long Redis may take to answer. Default: 1,000. */
  commandTimeout?: number;
}

type Settings = Required<RedisSessionOptions>;

const DEFAULTS: Settings = {
  prefix: 'sinter:',
  idleTimeout: 1_800_000,
  lockTimeout: 10_000,
  lease: 2000,
  commandTimeout: 1000,
};

/**
 * Keeps sessions and their conversations in Redis. The client stays yours: close it after the container.
 *
 * @example
 * const client = await createClient({ url }).on('error', console.error).connect();
 * await createContainer({ sessionStore: redisSessions(client, { prefix: 'shop:' }) });
 */
export function redisSessions(client: RedisClient, options: RedisSessionOptions = {}): SessionStore {
  if (
    typeof client?.sendCommand !== 'function' ||
    typeof client.isReady !== 'boolean' ||
    'masters' in client
  ) {
    throw new SinterError(
      'invalid-argument',
      'redisSessions() needs a client of one Redis server.\nPass what createClient() from "redis" returned, and await connect().',
    );
  }
  return new RedisStorage(client, settle(options));
}

function settle(options: RedisSessionOptions): Settings {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [key, value] of given) {
    const refuse = (why: string): SinterError =>
      new SinterError('invalid-argument', `The option "${key}" of redisSessions() ${why}.`);
    if (!Object.hasOwn(DEFAULTS, key)) throw refuse(`is not one of ${Object.keys(DEFAULTS).join(', ')}`);
    if (key === 'prefix') {
      if (typeof value !== 'string') throw refuse(`must be text, but is ${inspect(value)}`);
    } else if (!Number.isInteger(value) || value < 1 || value >= (key === 'idleTimeout' ? 1e12 : 2 ** 31))
      throw refuse(`must be a positive whole number of milliseconds, but is ${inspect(value)}`);
  }
  return { ...DEFAULTS, ...Object.fromEntries(given) };
}

class RedisStorage implements SessionStorage {
  readonly storesState = true;
  readonly sweepInterval: number;
  readonly #terms: Terms;
  readonly #lockTimeout: number;
  readonly #turns = new Turns();

  constructor(client: RedisClient, { prefix, idleTimeout, lockTimeout, lease, commandTimeout }: Settings) {
    this.sweepInterval = Math.min(idleTimeout, 1000);
    this.#terms = { connection: new Connection(client, prefix, commandTimeout), lease, idleTimeout };
    this.#lockTimeout = lockTimeout;
  }

  async lock(id: string): Promise<SessionLease | undefined> {
    this.#terms.connection.assertReady();
    const deadline = performance.now() + this.#lockTimeout;
    if (!(await this.#turns.take(id, this.#lockTimeout))) throw this.#busy();
    const token = randomUUID();
    const [outcome, text] = await this.#poll(id, token, deadline).catch((error: unknown) => {
      this.#turns.fail(id, error);
      throw error;
    });
    const onRelease = (): void => this.#turns.pass(id);
    if (outcome === 'locked') return new Lease(this.#terms, token, { id, text, onRelease });
    onRelease();
    if (outcome === 'busy') throw this.#busy();
    return undefined;
  }

  reserve(): SessionLease {
    this.#terms.connection.assertReady();
    return new Lease(this.#terms, randomUUID());
  }

  async claimExpired(): Promise<{ id: string; text: string }[]> {
    const claimed = await this.#terms.connection.run<[string, string][]>(CLAIM_EXPIRED);
    return claimed.map(([id, text]) => ({ id, text }));
  }

  async #poll(id: string, token: string, deadline: number): Promise<[outcome: string, text: string]> {
    const { connection, lease } = this.#terms;
    for (let pause = 1; ; pause = Math.min(pause * 1.5, 50)) {
      const reply = await connection.run<[string, string]>(LOCK, id, token, lease);
      if (reply[0] !== 'busy' || performance.now() >= deadline) return reply;
      await sleep(pause, undefined, { ref: false });
    }
  }

  #busy(): SinterError {
    return new SinterError(
      'session-busy',
      `Other requests were still using the session after ${this.#lockTimeout} ms.\nLeave long requests out of the adapter's mapping, or raise "lockTimeout".`,
    );
  }
}
