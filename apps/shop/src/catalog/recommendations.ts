import { ApplicationScoped } from 'sinter-di';
import type { Product } from './catalog.js';
import type { SalesRanking } from './sales-ranking.js';

/** Nothing injects this bean. Sinter validates it, removes it, and never imports this file. */
@ApplicationScoped
export class Recommendations {
  constructor(private readonly ranking: SalesRanking) {}

  async alongside(product: Product): Promise<string[]> {
    const bestsellers = await this.ranking.bestsellers();
    return bestsellers.filter((id) => id !== product.id).slice(0, 3);
  }
}
