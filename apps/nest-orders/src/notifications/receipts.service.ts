import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import { OnEvent } from '@nestjs/event-emitter';
import type { Order } from '../orders/order.entity.js';
import { MailerService } from './mailer.service.js';

@Injectable()
export class ReceiptsService implements OnModuleDestroy {
  private sent = 0;

  constructor(private readonly mailer: MailerService) {}

  @OnEvent('order.placed')
  confirm(order: Order): void {
    this.sent++;
    this.mailer.send(order.customer, `Order ${order.id} costs ${order.cents} cents.`);
  }

  onModuleDestroy(): void {
    this.mailer.send('owner', `Receipts sent: ${this.sent}.`);
  }
}
