/** An in-memory store with the shape of a database driver: it knows nothing of Sinter, and must be closed. */
export class Database {
  readonly #tables = new Map<string, Map<string, unknown>>();

  static async connect(): Promise<Database> {
    return new Database();
  }

  table<Row>(name: string): Map<string, Row> {
    const table = this.#tables.get(name) ?? new Map<string, unknown>();
    this.#tables.set(name, table);
    return table as Map<string, Row>;
  }

  async close(): Promise<void> {
    this.#tables.clear();
  }
}
