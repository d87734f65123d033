import type { ProxySource } from './proxy-source.js';
import { descriptorIn, isMethod, type Method } from './stand-ins.js';
import { INSPECT, Traps } from './traps.js';

/** These traps serve an object whose members were not scanned: a `Map`, a library's client, a function, plain data. */
class ObjectTraps extends Traps {
  protected readProperty(name: string): unknown {
    return this.source.current()[name];
  }

  /** No code is generated, because each call passes through a trap, which costs more than generated code could save. */
  protected generateHotMethod(): undefined {
    return undefined;
  }

  getPrototypeOf(): object | null {
    const instance = this.peekOrCreate();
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
    return Reflect.ownKeys(this.peekOrCreate() ?? (Array.isArray(target) ? [] : {}));
  }

  getOwnPropertyDescriptor(target: object, key: string | symbol): PropertyDescriptor | undefined {
    const instance = this.peekOrCreate();
    if (key === 'length' && Array.isArray(target)) return { value: instance?.length ?? 0, writable: true };
    const descriptor = instance && Reflect.getOwnPropertyDescriptor(instance, key);
    // The language lets a `Proxy` report a property as non-configurable only if its own target has that property.
    if (descriptor) return { ...descriptor, configurable: true };
    // A spy library reads the function that it will wrap from this descriptor. It gets the forwarder, because the real
    // method could not run with the proxy as `this`.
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
    return typeof value === 'function' ? this.patches.record(instance, key, value, write) : write();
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
  // A bound function can be called and constructed, and has no non-configurable property that the traps would have to
  // report.
  const target = kind === 'function' ? Object.bind(undefined) : kind === 'array' ? [] : {};
  // `util.inspect` looks past the traps, at the target.
  Reflect.defineProperty(target, INSPECT, { value: traps.get(target, INSPECT), configurable: true });
  return new Proxy(target, traps);
}
