import { Body, Controller, Get, ParseIntPipe, Post, UseGuards } from '@nestjs/common';
import { ApiKeyGuard } from '../auth/api-key.guard.js';
import type { Order } from './order.entity.js';
import { OrdersService } from './orders.service.js';

@Controller('orders')
@UseGuards(ApiKeyGuard)
export class OrdersController {
  constructor(private readonly orders: OrdersService) {}

  @Post()
  place(@Body('sku') sku: unknown, @Body('quantity', ParseIntPipe) quantity: number): Promise<Order> {
    return this.orders.place(String(sku), quantity);
  }

  @Get()
  list(): Promise<Order[]> {
    return this.orders.list();
  }
}
