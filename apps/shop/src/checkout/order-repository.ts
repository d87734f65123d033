import { ApplicationScoped } from 'sinter-di';
import { TableRepository } from '../storage/table-repository.js';
import type { Order } from './order.js';

@ApplicationScoped
export class OrderRepository extends TableRepository<Order> {
  protected readonly table = 'orders';
}
