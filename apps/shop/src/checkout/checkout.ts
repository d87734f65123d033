import { ApplicationScoped, Inject, type Event, type Instance } from 'sinter-di';
import { PayBy, type PaymentProcessor } from '../payments/payment-processor.js';
import type { Pricing } from '../pricing/pricing.js';
import type { Database } from '../storage/database.js';
import type { Repository } from '../storage/repository.js';
import { OrderPlaced, type Order } from './order.js';

/** Knows the other features only by their interfaces, and does not know the cart or shipping at all. */
@ApplicationScoped
export class Checkout {
  @Inject private processors!: Instance<PaymentProcessor>;

  constructor(
    private readonly pricing: Pricing,
    private readonly database: Database,
    private readonly orders: Repository<Order>,
    private readonly placed: Event<OrderPlaced>,
  ) {}

  async submit({ customer, address, method, lines }: Omit<Order, 'id' | 'total'>): Promise<Order> {
    // The database counts, since a field of this bean would count once in each process.
    const id = `A-${1000 + (await this.database.next('orders'))}`;
    const order: Order = { id, customer, address, method, lines, total: this.pricing.total(lines) };

    await this.processors.select(PayBy({ method })).get().charge(customer, order.total);
    await this.orders.save(order);
    const placed = new OrderPlaced(order);
    this.placed.fire(placed);
    await this.placed.fireAsync(placed);
    return order;
  }
}
