import { EventEmitter } from 'node:events';
import { measureCalls } from './harness.js';

class Sold {
  constructor(readonly amount: number) {}
}

class Tally {
  count = 0;
  add(sold: Sold): void {
    this.count += sold.amount;
  }
}

const [stock, ledger, mailer] = [new Tally(), new Tally(), new Tally()];
const till = { events: new EventEmitter<{ sold: [Sold] }>() };
till.events.on('sold', (sold) => stock.add(sold));
till.events.on('sold', (sold) => ledger.add(sold));
till.events.on('sold', (sold) => mailer.add(sold));
measureCalls(
  () => till.events.emit('sold', new Sold(1)),
  () => [stock.count, ledger.count, mailer.count],
);
