import { ApplicationScoped, Observes, type Shutdown, type Startup } from 'sinter-di';
import type { Order } from './checkout/order.js';
import type { Logger } from './logging/logger.js';
import { formatMoney } from './money.js';
import type { Repository } from './storage/repository.js';

@ApplicationScoped
export class Storefront {
  constructor(
    private readonly orders: Repository<Order>,
    private readonly log: Logger,
  ) {}

  @Observes
  open(_event: Startup): void {
    this.log.info('Open');
  }

  /** `Shutdown` comes before any bean is destroyed, so the database is still there. */
  @Observes
  async close(_event: Shutdown): Promise<void> {
    const takings = (await this.orders.all()).reduce((sum, order) => sum + order.total, 0);
    this.log.info(`Closed, having taken ${formatMoney(takings)}`);
  }
}
