import { readFile } from 'node:fs/promises';
import { ApplicationScoped, PostConstruct } from 'sinter-di';
import type { Logger } from '../logging/logger.js';
import type { Repository } from '../storage/repository.js';
import type { Catalog, Product } from './catalog.js';

const PRODUCTS = new URL('../../data/products.json', import.meta.url);

@ApplicationScoped
export class StoredCatalog implements Catalog {
  constructor(
    private readonly products: Repository<Product>,
    private readonly log: Logger,
  ) {}

  /** The boot awaits this, so no one sees an empty catalog. */
  @PostConstruct
  async load(): Promise<void> {
    const products = JSON.parse(await readFile(PRODUCTS, 'utf8')) as Product[];
    for (const product of products) await this.products.save(product);
    this.log.info(`Loaded ${products.length} products`);
  }

  async all(): Promise<Product[]> {
    return (await this.products.all()).sort((a, b) => b.price - a.price);
  }

  find(id: string): Promise<Product | undefined> {
    return this.products.find(id);
  }
}
