import { CreatedWith } from 'sinter-di';
import type { Order } from '../checkout/order.js';
import type { Carrier } from './carrier.js';

export type MakeShipment = (order: Order) => Shipment;

/** Sinter implements `MakeShipment`: `order` comes from its caller, and `carrier` is injected. */
@CreatedWith<MakeShipment>()
export class Shipment {
  readonly grams: number;
  readonly service: string;

  constructor(order: Order, carrier: Carrier) {
    this.grams = order.lines.reduce((sum, { product, quantity }) => sum + product.grams * quantity, 0);
    this.service = carrier.book(this.grams);
  }
}
