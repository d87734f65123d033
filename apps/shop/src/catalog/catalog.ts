import type { Cents } from '../money.js';

export interface Product {
  readonly id: string;
  readonly name: string;
  readonly price: Cents;
  readonly grams: number;
}

export interface Catalog {
  /** Rejects if there is no such product. */
  product(id: string): Promise<Product>;
}
