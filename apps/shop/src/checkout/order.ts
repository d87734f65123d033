import type { Cents } from '../money.js';
import type { Line } from '../pricing/pricing.js';

export interface Order {
  readonly id: string;
  readonly customer: string;
  readonly lines: readonly Line[];
  readonly total: Cents;
}

export class OrderPlaced {
  constructor(readonly order: Order) {}
}
