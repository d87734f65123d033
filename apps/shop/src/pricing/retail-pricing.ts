import { ApplicationScoped } from 'sinter-di';
import type { Cents } from '../money.js';
import type { Line, Pricing, PricingRules } from './pricing.js';

@ApplicationScoped
export class RetailPricing implements Pricing {
  constructor(private readonly rules: PricingRules) {}

  total(lines: readonly Line[]): Cents {
    const { bulkQuantity, bulkDiscount } = this.rules;
    let net = 0;
    for (const { product, quantity } of lines) {
      net += product.price * quantity * (quantity >= bulkQuantity ? 1 - bulkDiscount : 1);
    }
    return Math.round(net);
  }
}
