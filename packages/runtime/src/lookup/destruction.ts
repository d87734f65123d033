import { failuresOf, sourceOf, type Lifetime } from '#contexts';
import { isObject } from '#model';
import { BeanProxy } from '../beans/bean-proxy.js';
import type { LookupHost } from '../hosts.js';

/** Destroys a dependent, or the current instance behind a client proxy. Anything else is left alone. */
export function destroyReference(host: LookupHost, owner: Lifetime, reference: unknown): Promise<void> {
  const destruction = failuresOf((onFailure) => {
    const source = sourceOf(reference);
    const proxy = source instanceof BeanProxy ? source : undefined;
    if (proxy?.live.normal) return proxy.live.cell().destroy(onFailure);
    const instance = proxy?.fixed ?? reference;
    const remembered = isObject(instance) ? host.lookedUp.get(instance) : undefined;
    // A producer may return one object many times, or a primitive.
    return (remembered && !remembered.ended ? remembered : owner.find(instance))?.end(onFailure);
  });
  return destruction ? awaitedByClose(host, destruction) : Promise.resolve();
}

export function awaitedByClose(host: LookupHost, destruction: Promise<void>): Promise<void> {
  // The caller handles a failure of the destruction, so the container only waits for it.
  host.track(destruction.catch(() => {}));
  return destruction.then();
}
