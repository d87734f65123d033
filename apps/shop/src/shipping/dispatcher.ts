import { ApplicationScoped, Observes } from 'sinter-di';
import type { OrderPlaced } from '../checkout/order.js';
import type { Logger } from '../logging/logger.js';
import type { Carrier } from './carrier.js';

/** Nothing injects this bean either, but an observer is never removed. */
@ApplicationScoped
export class Dispatcher {
  constructor(
    private readonly carrier: Carrier,
    private readonly log: Logger,
  ) {}

  @Observes
  ship({ order }: OrderPlaced): void {
    const grams = order.lines.reduce((sum, { product, quantity }) => sum + product.grams * quantity, 0);
    this.log.info('shipping', `Order ${order.id} (${grams} g) goes by ${this.carrier.book(grams)}`);
  }
}
