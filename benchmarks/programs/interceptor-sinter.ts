import {
  AroundInvoke,
  createContainer,
  Interceptor,
  interceptorBinding,
  Priority,
  Singleton,
  type InvocationContext,
} from 'sinter-di';
import { measureCalls } from './harness.js';

export const Watched = interceptorBinding('Watched');
const seen = { count: 0 };

@Interceptor
@Watched
@Priority(100)
export class Watcher {
  @AroundInvoke around(call: InvocationContext): unknown {
    seen.count++;
    return call.proceed();
  }
}

@Singleton
export class Counter {
  count = 0;
  @Watched add(amount: number): number {
    return (this.count += amount);
  }
}

const container = await createContainer({ root: import.meta.url });
const counter = container.get(Counter);
measureCalls(
  () => counter.add(1),
  () => [counter.count, seen.count],
);
