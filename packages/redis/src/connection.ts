import { SinterError } from '#api';

/** What Sinter needs of the client that `createClient()` from `redis` returns. */
export interface RedisClient {
  readonly isReady: boolean;
  /** `signal` is what version 4 calls `abortSignal`. */
  sendCommand(
    args: string[],
    options?: { abortSignal?: AbortSignal; signal?: AbortSignal; typeMapping?: {} },
  ): Promise<unknown>;
}

/** Runs scripts, and fails quickly where the client would queue them until Redis is back. */
export class Connection {
  readonly #client: RedisClient;
  readonly #prefix: string;
  readonly #timeout: number;

  constructor(client: RedisClient, prefix: string, timeout: number) {
    this.#client = client;
    this.#prefix = prefix;
    this.#timeout = timeout;
  }

  assertReady(): void {
    if (!this.#client.isReady) throw storeFailure('its client is not connected');
  }

  async run<Reply>(script: string, ...args: (string | number)[]): Promise<Reply> {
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
        const command = ['EVAL', script, '1', this.#prefix, ...args.map(String)];
        this.#client
          .sendCommand(command, { abortSignal: abort.signal, signal: abort.signal, typeMapping: {} })
          .then(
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
