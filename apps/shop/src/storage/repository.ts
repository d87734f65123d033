export interface Entity {
  readonly id: string;
}

/** Type arguments count: `Repository<Product>` and `Repository<Order>` reach different beans. */
export interface Repository<T extends Entity> {
  find(id: string): Promise<T | undefined>;
  all(): Promise<T[]>;
  save(entity: T): Promise<void>;
}
