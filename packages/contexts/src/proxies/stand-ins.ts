// A stand-in is a function that passes for another, as a proxy's forwarder or an interceptor's wrapper does for a
// method.

export type Method = (...args: unknown[]) => unknown;

/** The part of reflect-metadata that is used, if the program has loaded it. */
interface ReflectMetadata {
  getOwnMetadataKeys?(target: object): unknown[];
  getOwnMetadata(key: unknown, target: object): unknown;
  defineMetadata(key: unknown, value: unknown, target: object): void;
}

const LANGUAGE_OWNED_KEYS: ReadonlySet<string | symbol> = new Set(['prototype', 'arguments', 'caller']);

/** Gives `standIn` the name, length, properties, metadata and kind of `real`. */
export function mimic<F extends Function>(standIn: F, real: Function): F {
  for (const key of Reflect.ownKeys(real)) {
    if (
      !LANGUAGE_OWNED_KEYS.has(key) &&
      !(key === 'length' && real.length === 0 && Reflect.getOwnPropertyDescriptor(standIn, key)?.value === 0)
    )
      Reflect.defineProperty(standIn, key, {
        ...Reflect.getOwnPropertyDescriptor(real, key),
        configurable: true,
      });
  }
  const kind = Reflect.getPrototypeOf(real);
  if (kind !== Reflect.getPrototypeOf(standIn)) Reflect.setPrototypeOf(standIn, kind);
  const metadata = Reflect as unknown as ReflectMetadata;
  for (const key of metadata.getOwnMetadataKeys?.(real) ?? [])
    metadata.defineMetadata(key, metadata.getOwnMetadata(key, real), standIn);
  return standIn;
}

/**
 * Returns `AsyncFunction`, `AsyncGeneratorFunction` or `GeneratorFunction`, and undefined for a plain function. Unlike
 * `instanceof`, this works across realms, as under Jest.
 */
export function functionKindOf(method: unknown): unknown {
  return typeof method === 'function' ? Reflect.get(method, Symbol.toStringTag) : undefined;
}

/** Whether the value is a function that is meant to be called, and is no class. */
export function isMethod(value: unknown): value is Method {
  return (
    typeof value === 'function' && Reflect.getOwnPropertyDescriptor(value, 'prototype')?.writable !== false
  );
}

/** Returns the descriptor of a property that the object has or inherits. */
export function descriptorIn(
  object: object | undefined | null,
  key: string | symbol,
): PropertyDescriptor | undefined {
  return object
    ? (Reflect.getOwnPropertyDescriptor(object, key) ?? descriptorIn(Reflect.getPrototypeOf(object), key))
    : undefined;
}

/** Defines a method as a class would: writable, configurable and not enumerable. */
export function defineMethod(target: object, key: string | symbol, value: unknown): boolean {
  return Reflect.defineProperty(target, key, { value, writable: true, configurable: true });
}
