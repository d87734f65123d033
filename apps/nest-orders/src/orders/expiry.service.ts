import { Injectable } from '@nestjs/common';
import { ConfigService } from '@nestjs/config';
import { Cron, CronExpression } from '@nestjs/schedule';
import { InjectRepository } from '@nestjs/typeorm';
import { LessThanOrEqual, Repository } from 'typeorm';
import { Order } from './order.entity.js';

@Injectable()
export class ExpiryService {
  constructor(
    @InjectRepository(Order) private readonly orders: Repository<Order>,
    private readonly config: ConfigService,
  ) {}

  @Cron(CronExpression.EVERY_HOUR, { name: 'expiry' })
  async expire(): Promise<void> {
    const limit = Date.now() - Number(this.config.get('ORDER_LIFETIME_MS', 86_400_000));
    await this.orders.update({ placedAt: LessThanOrEqual(limit) }, { status: 'expired' });
  }
}
