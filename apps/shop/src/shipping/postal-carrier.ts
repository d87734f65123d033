import { Dependent, Inject } from 'sinter-di';
import type { Carrier } from './carrier.js';
import type { PostalLimits } from './postal-limits.js';

/** Each bean that injects a dependent bean gets an instance of its own. */
@Dependent
export class PostalCarrier implements Carrier {
  @Inject private limits!: PostalLimits;

  book(grams: number): string {
    return grams > this.limits.letterGrams ? 'parcel post' : 'letter post';
  }
}
