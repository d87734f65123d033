import type { Database } from './database.js';
import type { Entity, Repository } from './repository.js';

/** Has no scope, so it is not a bean. Its subclasses are, and they inherit its constructor and its types. */
export abstract class TableRepository<T extends Entity> implements Repository<T> {
  protected abstract readonly table: string;

  constructor(private readonly database: Database) {}

  async find(id: string): Promise<T | undefined> {
    return this.database.get<T>(this.table, id);
  }

  async all(): Promise<T[]> {
    return this.database.all<T>(this.table);
  }

  async save(entity: T): Promise<void> {
    await this.database.put(this.table, entity.id, entity);
  }
}
