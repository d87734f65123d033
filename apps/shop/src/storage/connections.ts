import { ApplicationScoped, Disposes, Produces, Singleton } from 'sinter-di';
import type { Logger } from '../logging/logger.js';
import { Database } from './database.js';

/** A producer makes a bean of something that cannot be decorated. */
@ApplicationScoped
export class Connections {
  constructor(private readonly log: Logger) {}

  /** The boot awaits this, so consumers inject a `Database` and never see the promise. */
  @Produces
  @Singleton
  async connect(): Promise<Database> {
    const database = await Database.connect();
    this.log.info('Connected');
    return database;
  }

  /** Runs when the container closes, after the beans that use the database are gone. */
  @Disposes
  async disconnect(database: Database): Promise<void> {
    await database.close();
    this.log.info('Disconnected');
  }
}
