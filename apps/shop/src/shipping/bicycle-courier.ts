import { Alternative, Dependent } from 'sinter-di';
import type { Carrier } from './carrier.js';

/** Takes the place of the post under `SINTER_ALTERNATIVES=BicycleCourier`. Otherwise this file is never imported. */
@Dependent
@Alternative
export class BicycleCourier implements Carrier {
  book(): string {
    return 'bicycle';
  }
}
