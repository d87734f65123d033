import { Observes, SessionScoped } from 'sinter-di';
import type { Repository } from '../storage/repository.js';
import type { Order, OrderPlaced } from './order.js';

/** Order numbers are easy to guess, so a visitor sees only the orders of their own session. */
@SessionScoped
export class OrderHistory {
  private ids = new Set<string>();

  constructor(private readonly orders: Repository<Order>) {}

  @Observes
  remember({ order }: OrderPlaced): void {
    this.ids.add(order.id);
  }

  async find(id: string): Promise<Order | undefined> {
    return this.ids.has(id) ? this.orders.find(id) : undefined;
  }
}
