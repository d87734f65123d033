import type { InvocationContext } from '#api';
import { currentTask, runAndStartThenable, thenAlways } from '#contexts';
import type { CreationHost } from '../hosts.js';

/** The built-in interceptor of `@ActivateRequestContext`. */
export class RequestActivation {
  readonly #host: CreationHost;

  constructor(host: CreationHost) {
    this.#host = host;
  }

  activate(call: InvocationContext): unknown {
    const host = this.#host;
    const { request } = host.scopes;
    const label = `The call of ${call.method}`;
    host.assertOpen(label);
    // The caller's context is held, since the caller need not wait for the method.
    const joined = request.current() && request.activation()!.retain() ? request.activation() : undefined;
    const task = joined ? host.tasks.begin(label, currentTask()) : host.tasks.admit(label, currentTask());
    let activation = joined;
    const proceed = (): unknown => runAndStartThenable(() => call.proceed());
    return thenAlways(
      () => (joined ? proceed() : (activation = request.begin(host.container, { task })).enter(proceed)),
      () => {
        const ending = activation?.release(host.onError);
        return ending ? ending.finally(() => task.finish()) : task.finish();
      },
    );
  }
}
