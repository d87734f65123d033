// Dependents that are made on request, and that can be destroyed before their owner is.
import { failuresOf, sourceOf, type Lifetime } from '#contexts';
import { isObject } from '#model';
import type { Engine } from '../engine.js';
import { BeanProxy } from '../injection/bean-proxy.js';

/** A lookup that has outlived its owner hands its dependents to the container, so that they still end. */
export function ownerFor(engine: Engine, lifetime: Lifetime): Lifetime {
  return lifetime.ended ? engine.lifetime : lifetime;
}

/** Returns the instance, and notes where to find its lifetime. */
export function remember(engine: Engine, lifetime: Lifetime): unknown {
  const { instance } = lifetime;
  if (isObject(instance)) engine.lookedUp.set(instance, lifetime);
  return instance;
}

/** Destroys a dependent, or the current instance behind a client proxy. Anything else is left alone. */
export function destroyReference(engine: Engine, owner: Lifetime, reference: unknown): Promise<void> {
  const destruction = failuresOf((onFailure) => {
    const source = sourceOf(reference);
    const proxy = source instanceof BeanProxy ? source : undefined;
    if (proxy?.live.normal) return proxy.live.cell().destroy(onFailure);
    const instance = proxy?.fixed ?? reference;
    const remembered = isObject(instance) ? engine.lookedUp.get(instance) : undefined;
    // A producer may return one object many times, or a primitive.
    return (remembered && !remembered.ended ? remembered : owner.find(instance))?.end(onFailure);
  });
  return destruction ? awaitedByClose(engine, destruction) : Promise.resolve();
}

export function awaitedByClose(engine: Engine, destruction: Promise<void>): Promise<void> {
  // Its failure is the caller's to handle.
  engine.track(destruction.catch(() => {}));
  return destruction.then();
}
