import { ApplicationScoped } from 'sinter-di';
import type { Logger } from '../logging/logger.js';
import { formatMoney, type Cents } from '../money.js';
import { PayBy, type PaymentProcessor } from './payment-processor.js';

/** Nothing asks for a processor with this qualifier, so the bean is removed. */
@ApplicationScoped
@PayBy({ method: 'voucher' })
export class VoucherProcessor implements PaymentProcessor {
  constructor(private readonly log: Logger) {}

  async charge(customer: string, amount: Cents): Promise<void> {
    this.log.info('payments', `Took ${formatMoney(amount)} from the voucher of ${customer}`);
  }
}
