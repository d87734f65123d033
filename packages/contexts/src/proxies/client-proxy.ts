import { createClassProxy } from './class-proxy.js';
import { createObjectProxy } from './object-proxy.js';
import type { Members, ProxySource } from './proxy-source.js';
import { SOURCE } from './traps.js';

/**
 * Makes a client proxy: a reference that reaches the current instance on every use. Making one loads and creates
 * nothing.
 */
export function createClientProxy(
  source: ProxySource,
  kind: 'class' | 'object' | 'array' | 'function',
): object {
  return kind === 'class' ? createClassProxy(source) : createObjectProxy(source, kind);
}

/** Returns the source behind a client proxy, and undefined for any other value. */
export function sourceOf(value: unknown): ProxySource | undefined {
  if ((typeof value !== 'object' && typeof value !== 'function') || value === null) return undefined;
  const source = (value as Members)[SOURCE];
  // Some mocks answer for every key.
  return typeof source === 'object' && source !== null && 'whenReady' in source
    ? (source as ProxySource)
    : undefined;
}

/**
 * The instance that a client proxy reaches at this moment, created if need be. Anything else is returned as it is.
 *
 * @example
 * ```ts
 * expect(unwrap(container.get(Cart)).lines).toEqual([]);
 * ```
 */
export function unwrap<T>(proxy: T): T {
  const source = sourceOf(proxy);
  return source ? unwrap(source.current() as T) : proxy;
}
