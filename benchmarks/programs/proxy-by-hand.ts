import { AsyncLocalStorage } from 'node:async_hooks';
import { measureCalls } from './harness.js';

class Counter {
  count = 0;
  add(amount: number): number {
    return (this.count += amount);
  }
}

const client = { counter: new Counter() };
const storage = new AsyncLocalStorage<Counter>();
const counts = (): number[] => [client.counter.count];
if (process.argv[2] === 'direct') measureCalls(() => client.counter.add(1), counts);
else storage.run(client.counter, () => measureCalls(() => storage.getStore()?.add(1), counts));
