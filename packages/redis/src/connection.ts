import { SinterError } from '#api';
import type { Driver } from './clients.js';

/** How many hash slots a cluster's sessions are spread over. Each has its own index of expiry times. */
const SHARDS = 16;

/** Runs scripts, and fails quickly where the client would queue them until Redis is back. */
export class Connection {
  /** The key prefix of each group of sessions that one script may touch. */
  readonly shards: readonly string[];
  readonly #driver: Driver;
  readonly #timeout: number;

  constructor(driver: Driver, prefix: string, timeout: number) {
    this.#driver = driver;
    this.shards = driver.isCluster
      ? Array.from({ length: SHARDS }, (_, shard) => `${prefix}{${shard}}`)
      : [prefix];
    this.#timeout = timeout;
  }

  shardOf(id: string): string {
    return this.shards[id.charCodeAt(0) % this.shards.length]!;
  }

  assertReady(): void {
    if (!this.#driver.isReady()) throw storeFailure('its client is not connected');
  }

  async run<Reply>(script: string, shard: string, ...args: (string | number)[]): Promise<Reply> {
    this.assertReady();
    const abort = new AbortController();
    let timer: NodeJS.Timeout | undefined;
    try {
      return await new Promise<Reply>((resolve, reject) => {
        const giveUp = (): void => {
          reject(storeFailure(`it did not answer within ${this.#timeout} ms`));
          abort.abort();
        };
        // After a blocked event loop timers run before I/O, and the answer may be there already.
        timer = setTimeout(() => setImmediate(giveUp), this.#timeout).unref();
        this.#driver.evaluate(script, shard, args.map(String), abort.signal).then(
          (reply) => resolve(reply as Reply),
          (error: Error) => reject(storeFailure(error.message || error.name, error)),
        );
      });
    } finally {
      clearTimeout(timer);
    }
  }
}

function storeFailure(why: string, cause?: unknown): SinterError {
  return new SinterError(
    'session-store-failed',
    `The session cannot be loaded or saved, because Redis failed: ${why}.\nCheck that Redis is running, and that connect() was called on the client.`,
    { cause },
  );
}
