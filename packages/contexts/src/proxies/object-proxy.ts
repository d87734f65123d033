import type { ProxySource } from './proxy-source.js';
import { descriptorIn, isMethod, type Method } from './stand-ins.js';
import { INSPECT, Traps } from './traps.js';

/** For an object of which little is known: a `Map`, a library's client, a function, plain data. */
class ObjectTraps extends Traps {
  protected property(name: string): unknown {
    return this.source.current()[name];
  }

  /** The traps cost more than generated code could save. */
  protected accelerate(): undefined {
    return undefined;
  }

  getPrototypeOf(): object | null {
    const instance = this.look();
    return instance ? Reflect.getPrototypeOf(instance) : (this.source.prototype(true) ?? Object.prototype);
  }

  apply(_: object, receiver: unknown, args: unknown[]): unknown {
    const { source } = this;
    const callee = source.current() as unknown as Method;
    return source.around
      ? source.around(undefined, callee, receiver, args)
      : Reflect.apply(callee, receiver, args);
  }

  construct(_: object, args: unknown[]): object {
    return Reflect.construct(this.source.current() as unknown as Function, args) as object;
  }

  ownKeys(target: object): (string | symbol)[] {
    return Reflect.ownKeys(this.look() ?? (Array.isArray(target) ? [] : {}));
  }

  getOwnPropertyDescriptor(target: object, key: string | symbol): PropertyDescriptor | undefined {
    const instance = this.look();
    if (key === 'length' && Array.isArray(target)) return { value: instance?.length ?? 0, writable: true };
    const descriptor = instance && Reflect.getOwnPropertyDescriptor(instance, key);
    // A proxy may call a property fixed only if its own target has it.
    if (descriptor) return { ...descriptor, configurable: true };
    // Spies look for their original here. The one on the real prototype could not run on the proxy.
    const isInherited = !(key in Object.prototype) && isMethod(descriptorIn(instance, key)?.value);
    return isInherited ? { value: this.forwarder(key), writable: true, configurable: true } : undefined;
  }

  defineProperty(_: object, key: string | symbol, descriptor: PropertyDescriptor): boolean {
    const instance = this.source.current();
    const value: unknown = descriptor.value;
    if (this.isForwarder(key, value)) return this.set(_, key, value);
    const write = (): boolean =>
      Reflect.defineProperty(
        instance,
        key,
        Object.hasOwn(instance, key) || !(key in instance)
          ? descriptor
          : { writable: true, configurable: true, ...descriptor },
      );
    return typeof value === 'function' ? this.patches.apply(instance, key, value, write) : write();
  }

  deleteProperty(_: object, key: string | symbol): boolean {
    return Reflect.deleteProperty(this.source.current(), key);
  }

  preventExtensions(): boolean {
    return false;
  }
}

export function createObjectProxy(source: ProxySource, kind: 'object' | 'array' | 'function'): object {
  const traps = new ObjectTraps(source);
  // A bound function can be called and constructed, and has no fixed property.
  const target = kind === 'function' ? Object.bind(undefined) : kind === 'array' ? [] : {};
  // `util.inspect` looks past the traps, at the target.
  Reflect.defineProperty(target, INSPECT, { value: traps.get(target, INSPECT), configurable: true });
  return new Proxy(target, traps);
}
