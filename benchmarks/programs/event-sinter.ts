import { createContainer, Observes, Singleton, type Event } from 'sinter-di';
import { measureCalls } from './harness.js';

export class Sold {
  constructor(readonly amount: number) {}
}

@Singleton
export class Stock {
  count = 0;
  @Observes take(sold: Sold): void {
    this.count += sold.amount;
  }
}

@Singleton
export class Ledger {
  count = 0;
  @Observes book(sold: Sold): void {
    this.count += sold.amount;
  }
}

@Singleton
export class Mailer {
  count = 0;
  @Observes send(sold: Sold): void {
    this.count += sold.amount;
  }
}

@Singleton
export class Till {
  constructor(readonly sold: Event<Sold>) {}
}

const container = await createContainer({ root: import.meta.url });
const till = container.get(Till);
measureCalls(
  () => till.sold.fire(new Sold(1)),
  () => [container.get(Stock).count, container.get(Ledger).count, container.get(Mailer).count],
);
