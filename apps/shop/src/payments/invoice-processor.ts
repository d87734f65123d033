import { ApplicationScoped } from 'sinter-di';
import type { Logger } from '../logging/logger.js';
import { formatMoney, type Cents } from '../money.js';
import { PayBy, type PaymentProcessor } from './payment-processor.js';

/** `Checkout` holds a client proxy for this bean, which is created only when someone pays by invoice. */
@ApplicationScoped
@PayBy({ method: 'invoice' })
export class InvoiceProcessor implements PaymentProcessor {
  constructor(private readonly log: Logger) {}

  async charge(customer: string, amount: Cents): Promise<void> {
    this.log.info('payments', `Sent ${customer} an invoice for ${formatMoney(amount)}`);
  }
}
