import { Observes, SessionScoped } from 'sinter-di';
import type { Catalog } from '../catalog/catalog.js';
import type { OrderPlaced } from '../checkout/order.js';
import type { Line } from '../pricing/pricing.js';

export const MAX_QUANTITY = 99;

/** One for each visitor. With Redis, `quantities` is stored, and `catalog` is injected again. */
@SessionScoped
export class Cart {
  private quantities = new Map<string, number>();

  constructor(private readonly catalog: Catalog) {}

  get count(): number {
    return [...this.quantities.values()].reduce((sum, quantity) => sum + quantity, 0);
  }

  set(productId: string, quantity: number): void {
    if (quantity > 0) this.quantities.set(productId, quantity);
    else this.quantities.delete(productId);
  }

  quantityOf(productId: string): number {
    return this.quantities.get(productId) ?? 0;
  }

  async lines(): Promise<Line[]> {
    const products = await this.catalog.all();
    return products
      .map((product) => ({ product, quantity: this.quantityOf(product.id) }))
      .filter(({ quantity }) => quantity > 0);
  }

  /** The event reaches the cart of the visitor who ordered, and no other. */
  @Observes
  takeOut({ order }: OrderPlaced): void {
    for (const { product, quantity } of order.lines)
      this.set(product.id, this.quantityOf(product.id) - quantity);
  }
}
