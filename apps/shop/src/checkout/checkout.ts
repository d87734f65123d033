import { ApplicationScoped, Inject, type Event } from 'sinter-di';
import type { Catalog } from '../catalog/catalog.js';
import { PayBy, type PaymentProcessor } from '../payments/payment-processor.js';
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
  @Inject @PayBy({ method: 'card' }) private card!: PaymentProcessor;
  @Inject @PayBy({ method: 'invoice' }) private invoice!: PaymentProcessor;
  private nextNumber = 1001;

  constructor(
    private readonly catalog: Catalog,
    private readonly pricing: Pricing,
    private readonly orders: Repository<Order>,
    private readonly placed: Event<OrderPlaced>,
  ) {}

  async submit({ customer, items }: Cart, method: 'card' | 'invoice'): Promise<Order> {
    const lines = await Promise.all(
      Object.entries(items).map(async ([id, quantity]) => ({
        product: await this.catalog.product(id),
        quantity,
      })),
    );
    const order: Order = { id: `A-${this.nextNumber++}`, customer, lines, total: this.pricing.total(lines) };

    const payments = method === 'card' ? this.card : this.invoice;
    await payments.charge(customer, order.total);
    await this.orders.save(order);
    this.placed.fire(new OrderPlaced(order));
    return order;
  }
}
