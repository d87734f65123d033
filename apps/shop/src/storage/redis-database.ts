import type { RedisClientType } from 'redis';
import type { Database } from './database.js';

/** Connects to `REDIS_URL`. Without that variable, the client library is not even loaded. */
export async function connectRedis(): Promise<RedisClientType | undefined> {
  const url = process.env.REDIS_URL;
  if (!url) return undefined;
  const { createClient } = await import('redis');
  let connected = false;
  const client: RedisClientType = createClient({
    url,
    disableOfflineQueue: true,
    // A wrong address stops the start. A connection that is lost later is tried again until it is back.
    socket: { reconnectStrategy: () => connected && 500 },
  });
  client.on('error', (error) => connected && console.error(`Redis: ${String(error)}`));
  await client.connect().catch((cause: unknown) => {
    throw new Error('No Redis answers at REDIS_URL. Start one there, or unset the variable.', { cause });
  });
  connected = true;
  return client;
}

/** Shared by every process of the shop. A table is a hash of JSON rows. */
export class RedisDatabase implements Database {
  constructor(private readonly client: RedisClientType) {}

  async get<Row>(table: string, id: string): Promise<Row | undefined> {
    const row = await this.client.hGet(`shop:${table}`, id);
    return row === null ? undefined : (JSON.parse(row) as Row);
  }

  async all<Row>(table: string): Promise<Row[]> {
    return (await this.client.hVals(`shop:${table}`)).map((row) => JSON.parse(row) as Row);
  }

  async put(table: string, id: string, row: unknown): Promise<void> {
    await this.client.hSet(`shop:${table}`, id, JSON.stringify(row));
  }

  next(sequence: string): Promise<number> {
    return this.client.hIncrBy('shop:sequences', sequence, 1);
  }

  close(): Promise<void> {
    return this.client.close();
  }
}
