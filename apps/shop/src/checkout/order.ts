import type { Cents } from '../money.js';
import type { PaymentMethod } from '../payments/payment-processor.js';
import type { Line } from '../pricing/pricing.js';

export interface Order {
  readonly id: string;
  readonly customer: string;
  readonly address: string;
  readonly method: PaymentMethod;
  readonly lines: readonly Line[];
  readonly total: Cents;
}

export class OrderPlaced {
  constructor(readonly order: Order) {}
}
