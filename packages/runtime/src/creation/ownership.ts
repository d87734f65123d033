// Dependents that are made on request, and that can be destroyed before their owner is.
import type { Lifetime } from '#contexts';
import { isObject } from '#model';
import type { CreationHost } from '../hosts.js';

/** A lookup that has outlived its owner hands its dependents to the container, so that they still end. */
export function ownerFor(host: CreationHost, lifetime: Lifetime): Lifetime {
  return lifetime.ended ? host.lifetime : lifetime;
}

/** Returns the instance, and notes where to find its lifetime. */
export function remember(host: CreationHost, lifetime: Lifetime): unknown {
  const { instance } = lifetime;
  if (isObject(instance)) host.lookedUp.set(instance, lifetime);
  return instance;
}
