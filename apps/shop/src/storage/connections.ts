import { ApplicationScoped, Disposes, Produces, Singleton } from 'sinter-di';
import type { Logger } from '../logging/logger.js';
import type { Database } from './database.js';
import { MemoryDatabase } from './memory-database.js';
import { connectRedis, RedisDatabase } from './redis-database.js';

/** A producer makes a bean of something that cannot be decorated. */
@ApplicationScoped
export class Connections {
  constructor(private readonly log: Logger) {}

  /** The boot awaits this, so consumers inject a `Database` and never see the promise. */
  @Produces
  @Singleton
  async connect(): Promise<Database> {
    const redis = await connectRedis();
    this.log.info(`Connected to ${redis ? 'Redis' : 'memory'}`);
    return redis ? new RedisDatabase(redis) : new MemoryDatabase();
  }

  /** Runs when the container closes, after the beans that use the database are gone. */
  @Disposes
  async disconnect(database: Database): Promise<void> {
    await database.close();
    this.log.info('Disconnected');
  }
}
