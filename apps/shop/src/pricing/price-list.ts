import { Produces, Singleton } from 'sinter-di';
import type { PricingRules } from './pricing.js';

@Singleton
export class PriceList {
  /** A producer field makes a plain value injectable by its declared type. */
  @Produces readonly rules: PricingRules = { bulkQuantity: 4, bulkDiscount: 0.1 };
}
