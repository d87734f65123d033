import { Decorator, Delegate, Inject, Priority } from 'sinter-di';
import type { Cents } from '../money.js';
import type { Line, Pricing } from './pricing.js';

/** A promotion: one pack of tea is free with a kettle. It wraps every `Pricing`, and neither side knows. */
@Decorator
@Priority(10)
export class FreeTea implements Pricing {
  @Inject @Delegate private pricing!: Pricing;

  total(lines: readonly Line[]): Cents {
    const [kettle, tea] = ['kettle', 'sencha'].map((id) => lines.find(({ product }) => product.id === id));
    return this.pricing.total(lines) - (kettle && tea ? tea.product.price : 0);
  }
}
