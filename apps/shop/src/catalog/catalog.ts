import type { Cents } from '../money.js';

export interface Product {
  readonly id: string;
  readonly name: string;
  readonly note: string;
  readonly price: Cents;
  readonly grams: number;
}

export interface Catalog {
  all(): Promise<Product[]>;
  find(id: string): Promise<Product | undefined>;
}
