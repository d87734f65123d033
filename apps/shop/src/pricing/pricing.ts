import type { Product } from '../catalog/catalog.js';
import type { Cents } from '../money.js';

export interface Line {
  readonly product: Product;
  readonly quantity: number;
}

export interface Pricing {
  total(lines: readonly Line[]): Cents;
}

export interface PricingRules {
  /** A line of at least this many items gets the discount. */
  readonly bulkQuantity: number;
  readonly bulkDiscount: number;
}
