/** Has the shape of a database driver: it knows nothing of Sinter, and must be closed. */
export interface Database {
  get<Row>(table: string, id: string): Promise<Row | undefined>;
  all<Row>(table: string): Promise<Row[]>;
  put(table: string, id: string, row: unknown): Promise<void>;
  /** Counts from 1, and never gives two callers the same number. */
  next(sequence: string): Promise<number>;
  close(): Promise<void>;
}
