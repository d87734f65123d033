import type { Database } from './database.js';

export class MemoryDatabase implements Database {
  readonly #tables = new Map<string, Map<string, unknown>>();
  readonly #sequences = new Map<string, number>();

  async get<Row>(table: string, id: string): Promise<Row | undefined> {
    return this.#tables.get(table)?.get(id) as Row | undefined;
  }

  async all<Row>(table: string): Promise<Row[]> {
    return [...(this.#tables.get(table)?.values() ?? [])] as Row[];
  }

  async put(table: string, id: string, row: unknown): Promise<void> {
    this.#tables.set(table, (this.#tables.get(table) ?? new Map<string, unknown>()).set(id, row));
  }

  async next(sequence: string): Promise<number> {
    const number = (this.#sequences.get(sequence) ?? 0) + 1;
    this.#sequences.set(sequence, number);
    return number;
  }

  async close(): Promise<void> {
    this.#tables.clear();
  }
}
