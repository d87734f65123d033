import { Inject, Singleton } from 'sinter-di';
import { Setting } from '../settings/setting.js';

@Singleton
export class PostalLimits {
  @Inject @Setting({ name: 'LETTER_GRAMS', otherwise: 2000 }) readonly letterGrams!: number;
}
