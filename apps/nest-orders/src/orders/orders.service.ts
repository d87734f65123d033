import { Injectable } from '@nestjs/common';
import { EventEmitter2 } from '@nestjs/event-emitter';
import { InjectRepository } from '@nestjs/typeorm';
import { Repository } from 'typeorm';
import { CustomerService } from '../auth/customer.service.js';
import { CatalogService } from '../catalog/catalog.service.js';
import { Order } from './order.entity.js';

@Injectable()
export class OrdersService {
  constructor(
    @InjectRepository(Order) private readonly orders: Repository<Order>,
    private readonly catalog: CatalogService,
    private readonly customer: CustomerService,
    private readonly events: EventEmitter2,
  ) {}

  async place(sku: string, quantity: number): Promise<Order> {
    const cents = quantity * (await this.catalog.priceOf(sku));
    const order = await this.orders.save({
      customer: this.customer.name,
      cents,
      placedAt: Date.now(),
      status: 'open' as const,
    });
    this.events.emit('order.placed', order);
    return order;
  }

  list(): Promise<Order[]> {
    return this.orders.findBy({ customer: this.customer.name });
  }
}
