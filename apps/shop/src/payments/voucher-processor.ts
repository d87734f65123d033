import type { Logger } from '../logging/logger.js';
import { formatMoney, type Cents } from '../money.js';
import { Gateway } from './gateway.js';
import { PayBy, type PaymentProcessor } from './payment-processor.js';

@Gateway
@PayBy({ method: 'voucher' })
export class VoucherProcessor implements PaymentProcessor {
  constructor(private readonly log: Logger) {}

  async charge(customer: string, amount: Cents): Promise<void> {
    this.log.info(`Took ${formatMoney(amount)} from the voucher of ${customer}`);
  }
}
