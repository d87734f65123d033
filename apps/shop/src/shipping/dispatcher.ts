import { ApplicationScoped, Observes } from 'sinter-di';
import type { OrderPlaced } from '../checkout/order.js';
import type { Logger } from '../logging/logger.js';
import type { MakeShipment } from './shipment.js';

/** Nothing injects this bean either, but an observer is never removed. */
@ApplicationScoped
export class Dispatcher {
  constructor(
    private readonly makeShipment: MakeShipment,
    private readonly log: Logger,
  ) {}

  @Observes
  ship({ order }: OrderPlaced): void {
    const { grams, service } = this.makeShipment(order);
    this.log.info(`Order ${order.id} (${grams} g) goes by ${service}`);
  }
}
