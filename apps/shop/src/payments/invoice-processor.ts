import type { Logger } from '../logging/logger.js';
import { formatMoney, type Cents } from '../money.js';
import { Gateway } from './gateway.js';
import { PayBy, type PaymentProcessor } from './payment-processor.js';

/** This bean is created only when someone pays by invoice. */
@Gateway
@PayBy({ method: 'invoice' })
export class InvoiceProcessor implements PaymentProcessor {
  constructor(private readonly log: Logger) {}

  async charge(customer: string, amount: Cents): Promise<void> {
    this.log.info(`Sent ${customer} an invoice for ${formatMoney(amount)}`);
  }
}
