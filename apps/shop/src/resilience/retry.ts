import { AroundInvoke, Interceptor, interceptorBinding, Priority, type InvocationContext } from 'sinter-di';
import type { Logger } from '../logging/logger.js';

/** `times` is nonbinding, so one interceptor serves every value of it. */
export const Retry = interceptorBinding<{ times?: number }>('Retry', { nonbinding: ['times'] });

@Interceptor
@Retry
@Priority(100)
export class Retries {
  constructor(private readonly log: Logger) {}

  @AroundInvoke
  async retry(call: InvocationContext): Promise<unknown> {
    for (let left: number = call.binding(Retry).times ?? 1; ; left--) {
      try {
        return await call.proceed();
      } catch (error) {
        if (left === 0) throw error;
        this.log.info(`${call.method} failed, and is tried again: ${String(error)}`);
      }
    }
  }
}
