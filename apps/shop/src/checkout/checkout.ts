import { ApplicationScoped, Inject, type Event, type Instance } from 'sinter-di';
import type { Catalog } from '../catalog/catalog.js';
import { PayBy, type PaymentMethod, type PaymentProcessor } from '../payments/payment-processor.js';
import type { Pricing } from '../pricing/pricing.js';
import type { Repository } from '../storage/repository.js';
import { OrderPlaced, type Order } from './order.js';

export interface Cart {
  readonly customer: string;
  /** Quantities by product id. */
  readonly items: Readonly<Record<string, number>>;
}

/** Knows the other features only by their interfaces, and does not know shipping at all. */
@ApplicationScoped
export class Checkout {
  @Inject private processors!: Instance<PaymentProcessor>;
  private nextNumber = 1001;

  constructor(
    private readonly catalog: Catalog,
    private readonly pricing: Pricing,
    private readonly orders: Repository<Order>,
    private readonly placed: Event<OrderPlaced>,
  ) {}

  async submit({ customer, items }: Cart, method: PaymentMethod): Promise<Order> {
    const lines = await Promise.all(
      Object.entries(items).map(async ([id, quantity]) => ({
        product: await this.catalog.product(id),
        quantity,
      })),
    );
    const order: Order = { id: `A-${this.nextNumber++}`, customer, lines, total: this.pricing.total(lines) };

    await this.processors.select(PayBy({ method })).get().charge(customer, order.total);
    await this.orders.save(order);
    const placed = new OrderPlaced(order);
    this.placed.fire(placed);
    await this.placed.fireAsync(placed);
    return order;
  }
}
