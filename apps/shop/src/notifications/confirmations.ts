import { ApplicationScoped, ObservesAsync } from 'sinter-di';
import type { OrderPlaced } from '../checkout/order.js';
import type { Logger } from '../logging/logger.js';

@ApplicationScoped
export class Confirmations {
  constructor(private readonly log: Logger) {}

  @ObservesAsync
  async confirm({ order }: OrderPlaced): Promise<void> {
    this.log.info(`Wrote to ${order.customer} about order ${order.id}`);
  }
}
