import { ApplicationScoped } from 'sinter-di';
import { TableRepository } from '../storage/table-repository.js';
import type { Product } from './catalog.js';

@ApplicationScoped
export class ProductRepository extends TableRepository<Product> {
  protected readonly table = 'products';
}
