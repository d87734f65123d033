import { Injectable, NotFoundException, type OnModuleInit } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Repository } from 'typeorm';
import { Product } from './product.entity.js';

@Injectable()
export class CatalogService implements OnModuleInit {
  constructor(@InjectRepository(Product) private readonly products: Repository<Product>) {}

  // The database is in memory, so each start fills it.
  async onModuleInit(): Promise<void> {
    await this.products.save([
      { sku: 'tea', cents: 450 },
      { sku: 'pot', cents: 2900 },
    ]);
  }

  async priceOf(sku: string): Promise<number> {
    const product = await this.products.findOneBy({ sku });
    if (!product) throw new NotFoundException('There is no such product.');
    return product.cents;
  }
}
