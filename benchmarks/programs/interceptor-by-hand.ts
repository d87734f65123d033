import { measureCalls } from './harness.js';

const seen = { count: 0 };

class Counter {
  count = 0;
  add(amount: number): number {
    return (this.count += amount);
  }
}

class Call {
  constructor(
    readonly target: Counter,
    readonly method: string,
    readonly parameters: [number],
  ) {}

  proceed(): number {
    return Counter.prototype.add.call(this.target, this.parameters[0]);
  }
}

class Watcher {
  around(call: Call): number {
    seen.count++;
    return call.proceed();
  }
}

class WatchedCounter extends Counter {
  readonly #watcher = new Watcher();
  override add(amount: number): number {
    return this.#watcher.around(new Call(this, 'add', [amount]));
  }
}

const counter = new WatchedCounter();
measureCalls(
  () => counter.add(1),
  () => [counter.count, seen.count],
);
