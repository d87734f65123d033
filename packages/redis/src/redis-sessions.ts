import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import { SinterError, type SessionStore } from '#api';
import type { Migrations, SessionLease, SessionStorage } from '#contexts';
import { driverFor, type Driver, type RedisClient } from './clients.js';
import { Connection } from './connection.js';
import { Lease, type Terms } from './lease.js';
import { CLAIM_EXPIRED, LOCK } from './scripts.js';
import { Turns } from './turns.js';

/** All times are in milliseconds. */
export interface RedisSessionOptions extends Migrations {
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

type Settings = Required<Omit<RedisSessionOptions, keyof Migrations>>;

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
 * ```ts
 * const client = await createClient({ url }).on('error', console.error).connect();
 * await createContainer({ sessionStore: redisSessions(client, { prefix: 'shop:' }) });
 * ```
 */
export function redisSessions(client: RedisClient, options: RedisSessionOptions = {}): SessionStore {
  const { renamed, migrate, ...rest } = options;
  checkEntries(
    'renamed',
    renamed,
    'a class or its name',
    (value) => typeof value === 'string' || typeof value === 'function',
  );
  checkEntries('migrate', migrate, 'a function', (value) => typeof value === 'function');
  return new RedisStorage(driverFor(client), settle(rest), { renamed, migrate });
}

function checkEntries(
  option: string,
  given: unknown,
  expected: string,
  test: (value: unknown) => boolean,
): void {
  if (
    given === undefined ||
    (typeof given === 'object' && given !== null && !Array.isArray(given) && Object.values(given).every(test))
  )
    return;
  throw new SinterError(
    'invalid-argument',
    `The option "${option}" of redisSessions() must be an object that has ${expected} under each class's name, but is ${inspect(given)}.`,
  );
}

function settle(options: RedisSessionOptions): Settings {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [key, value] of given) {
    const refuse = (why: string): SinterError =>
      new SinterError('invalid-argument', `The option "${key}" of redisSessions() ${why}.`);
    if (!Object.hasOwn(DEFAULTS, key))
      throw refuse(`is not one of ${Object.keys(DEFAULTS).join(', ')}, renamed, migrate`);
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
  readonly migrations: Migrations;
  readonly #terms: Terms;
  readonly #lockTimeout: number;
  readonly #turns = new Turns();

  constructor(
    driver: Driver,
    { prefix, idleTimeout, lockTimeout, lease, commandTimeout }: Settings,
    migrations: Migrations,
  ) {
    this.migrations = migrations;
    this.sweepInterval = Math.min(idleTimeout, 1000);
    this.#terms = { connection: new Connection(driver, prefix, commandTimeout), lease, idleTimeout };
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
    const { connection } = this.#terms;
    // A shard that is down must not cost what the others have given up.
    const claims = await Promise.allSettled(
      connection.shards.map((shard) => connection.run<[string, string][]>(CLAIM_EXPIRED, shard)),
    );
    return claims
      .flatMap((claim) => (claim.status === 'fulfilled' ? claim.value : []))
      .map(([id, text]) => ({ id, text }));
  }

  async #poll(id: string, token: string, deadline: number): Promise<[outcome: string, text: string]> {
    const { connection, lease } = this.#terms;
    for (let pause = 1; ; pause = Math.min(pause * 1.5, 50)) {
      const reply = await connection.run<[string, string]>(
        LOCK,
        connection.shardOf(id),
        id,
        token,
        lease,
        connection.shardOf(id),
      );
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
