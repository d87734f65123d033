import { ApplicationScoped } from 'sinter-di';
import type { Order } from '../checkout/order.js';
import type { Repository } from '../storage/repository.js';

/** Only `Recommendations` injects this bean, so it is removed with it. */
@ApplicationScoped
export class SalesRanking {
  constructor(private readonly orders: Repository<Order>) {}

  /** Product ids, the most sold first. */
  async bestsellers(): Promise<string[]> {
    const sold = new Map<string, number>();
    for (const { product, quantity } of (await this.orders.all()).flatMap((order) => order.lines)) {
      sold.set(product.id, (sold.get(product.id) ?? 0) + quantity);
    }
    return [...sold].sort(([, a], [, b]) => b - a).map(([id]) => id);
  }
}
