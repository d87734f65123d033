import { Dependent } from 'sinter-di';
import type { Carrier } from './carrier.js';

/** Each bean that injects a dependent bean gets an instance of its own. */
@Dependent
export class PostalCarrier implements Carrier {
  book(grams: number): string {
    return grams > 2000 ? 'parcel post' : 'letter post';
  }
}
