import { qualifier } from 'sinter-di';
import type { Cents } from '../money.js';

export interface PaymentProcessor {
  charge(customer: string, amount: Cents): Promise<void>;
}

export type PaymentMethod = 'card' | 'invoice' | 'voucher';

/** Tells the processors apart. Its members are compared by value. */
export const PayBy = qualifier<{ method: PaymentMethod }>('PayBy');
