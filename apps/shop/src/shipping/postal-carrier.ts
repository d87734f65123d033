import { Dependent, Inject } from 'sinter-di';
import { Setting } from '../settings/setting.js';
import type { Carrier } from './carrier.js';

/** Each bean that injects a dependent bean gets an instance of its own. */
@Dependent
export class PostalCarrier implements Carrier {
  @Inject @Setting({ name: 'LETTER_GRAMS', otherwise: 2000 }) private letterGrams!: number;

  book(grams: number): string {
    return grams > this.letterGrams ? 'parcel post' : 'letter post';
  }
}
