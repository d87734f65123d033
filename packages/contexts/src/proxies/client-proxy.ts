import { forwardCall, generalGetter, generalMethod } from './forwarders.js';
import type { Members, ProxySource } from './proxy-source.js';

const SOURCE = Symbol('sinter-di.proxy');
const INSPECT = Symbol.for('nodejs.util.inspect.custom');

/** What `await`, `JSON.stringify`, test matchers and loggers try on any object, to find out what it is. */
const PROBES =
  /^(?:then|toJSON|inspect|href|asymmetricMatch|nodeType|tagName|hasAttribute|\$\$typeof|_isMockFunction|__esModule|@@.*)$/;
const NO_TARGET = {};
const PROTOCOLS: ReadonlySet<string | symbol> = new Set([Symbol.iterator, Symbol.asyncIterator]);

/** Answers for the members that have no forwarder of their own. */
abstract class Traps implements ProxyHandler<object> {
  protected readonly source: ProxySource;

  constructor(source: ProxySource) {
    this.source = source;
  }

  protected abstract method(name: string, async: boolean): unknown;
  protected abstract property(name: string): unknown;

  get(_: object, key: string | symbol): unknown {
    const { source } = this;
    if (key === SOURCE) return source;
    if (key === INSPECT) return () => source.peek() ?? `[client proxy of ${source.label}]`;
    const shape = source.shape();
    if (typeof key === 'string') {
      if (shape.methods.has(key)) return this.method(key, shape.async.has(key));
      if (shape.properties.has(key)) return this.property(key);
    }
    if (key === 'constructor') return this.getPrototypeOf().constructor;
    if (key in Object.prototype && !source.peek()) return Reflect.get(Object.prototype, key);
    return this.#unlisted(key, shape.open);
  }

  #unlisted(key: string | symbol, open: boolean): unknown {
    const { source } = this;
    const forwarder = (...args: unknown[]): unknown => forwardCall(source, key, false, args);
    let instance = source.peek();
    if (!instance) {
      // Test matchers iterate whatever is iterable.
      if (PROTOCOLS.has(key) && !source.isReachable()) return undefined;
      const inherited = descriptorIn(source.prototype(), key);
      if (typeof inherited?.value === 'function') return forwarder;
      const isProbe =
        typeof key === 'symbol' ? !PROTOCOLS.has(key) || !this.mayBeIterable() : PROBES.test(key);
      if (isProbe || !(open || inherited)) return undefined;
      instance = source.current();
    }
    const value = instance[key];
    // A class's proxy has no keys of its own to serialize.
    if (key === 'toJSON' && value === undefined) return () => instance;
    // A method must run on the real instance, which has the `#private` members and internal slots.
    // A function that is data, such as a class or a callable client, stays itself.
    if (
      typeof value !== 'function' ||
      Object.keys(value).length > 0 ||
      descriptorIn(value, 'prototype')?.writable === false
    ) {
      return value;
    }
    return forwarder;
  }

  protected mayBeIterable(): boolean {
    return this.source.shape().open && this.source.prototype() === undefined;
  }

  set(_: object, key: string | symbol, value: unknown): boolean {
    return Reflect.set(this.source.current(), key, value);
  }

  has(_: object, key: string | symbol): boolean {
    const { methods, properties } = this.source.shape();
    if (typeof key === 'string' && (methods.has(key) || properties.has(key))) return true;
    return key in (this.source.peek() ?? this.getPrototypeOf());
  }

  getPrototypeOf(): object {
    const instance = this.source.prototype() ? undefined : this.source.peek();
    return (instance && Reflect.getPrototypeOf(instance)) ?? this.source.prototype() ?? Object.prototype;
  }
}

/** Stands at the end of a class proxy's prototype chain, and answers for each member until that is hot. */
class PrototypeTraps extends Traps {
  readonly #holder = objectInheriting(new Proxy(NO_TARGET, this));
  readonly proxy = objectInheriting(this.#holder);
  #general: Map<string, () => unknown> | undefined;

  protected method(name: string, async: boolean): unknown {
    return (
      this.#general?.get(name) ?? this.#keep(name, generalMethod(this.#holder, this.source, name, async))
    );
  }

  protected property(name: string): unknown {
    return (this.#general?.get(name) ?? this.#keep(name, generalGetter(this.#holder, this.source, name)))();
  }

  #keep(name: string, forwarder: () => unknown): () => unknown {
    (this.#general ??= new Map()).set(name, forwarder);
    return forwarder;
  }

  protected override mayBeIterable(): boolean {
    return false;
  }
}

/** For an object of which little is known: a `Map`, a library's client, a function, plain data. */
class ObjectTraps extends Traps {
  readonly #forwarders: Members = Object.create(null) as Members;

  protected method(name: string, async: boolean): unknown {
    return (this.#forwarders[name] ??= generalMethod(this.#forwarders, this.source, name, async));
  }

  protected property(name: string): unknown {
    return this.source.current()[name];
  }

  apply(_: object, receiver: unknown, args: unknown[]): unknown {
    return Reflect.apply(this.source.current() as unknown as Function, receiver, args);
  }

  ownKeys(target: object): (string | symbol)[] {
    return Reflect.ownKeys(
      this.source.isReachable() ? this.source.current() : Array.isArray(target) ? [] : {},
    );
  }

  getOwnPropertyDescriptor(target: object, key: string | symbol): PropertyDescriptor | undefined {
    if (key === 'length' && Array.isArray(target))
      return { value: this.source.peek()?.length ?? 0, writable: true };
    const descriptor = Reflect.getOwnPropertyDescriptor(this.source.peek() ?? {}, key);
    // A proxy may call a property fixed only if its own target has it.
    return descriptor && { ...descriptor, configurable: true };
  }

  defineProperty(_: object, key: string | symbol, descriptor: PropertyDescriptor): boolean {
    return Reflect.defineProperty(this.source.current(), key, descriptor);
  }

  deleteProperty(_: object, key: string | symbol): boolean {
    return Reflect.deleteProperty(this.source.current(), key);
  }

  preventExtensions(): boolean {
    return false;
  }
}

/** Twice as fast as `Object.create`, which searches a table of the prototypes that it has seen. */
function objectInheriting(prototype: object): object {
  function ClientProxy(): void {}
  ClientProxy.prototype = prototype;
  return Reflect.construct(ClientProxy, []) as object;
}

/** The property as the object has or inherits it. */
export function descriptorIn(
  object: object | undefined | null,
  key: string | symbol,
): PropertyDescriptor | undefined {
  return object
    ? (Reflect.getOwnPropertyDescriptor(object, key) ?? descriptorIn(Reflect.getPrototypeOf(object), key))
    : undefined;
}

/** A reference that reaches the current instance on every use. Making one loads and creates nothing. */
export function createClientProxy(
  source: ProxySource,
  kind: 'class' | 'object' | 'array' | 'function',
): object {
  if (kind === 'class') return new PrototypeTraps(source).proxy;
  const traps = new ObjectTraps(source);
  // `util.inspect` looks past the traps, at the target.
  const target = kind === 'function' ? () => {} : kind === 'array' ? [] : {};
  Reflect.defineProperty(target, INSPECT, { value: traps.get(target, INSPECT), configurable: true });
  return new Proxy(target, traps);
}

export function sourceOf(value: unknown): ProxySource | undefined {
  if ((typeof value !== 'object' && typeof value !== 'function') || value === null) return undefined;
  const source = (value as Members)[SOURCE];
  // Some mocks answer for every key.
  return typeof source === 'object' && source !== null && 'callAsync' in source
    ? (source as ProxySource)
    : undefined;
}

/**
 * The instance that a client proxy reaches at this moment, created if need be. Anything else is returned as it is.
 *
 * @example
 * expect(unwrap(container.get(Cart)).lines).toEqual([]);
 */
export function unwrap<T>(proxy: T): T {
  const source = sourceOf(proxy);
  return source ? unwrap(source.current() as T) : proxy;
}
