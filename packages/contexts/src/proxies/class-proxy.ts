// The proxy of a class bean is an ordinary object, so that V8 can inline calls through it. Its prototype chain is:
//
//   the proxy -> the hot members -> a `Proxy` with `ClassTraps`
//
// The first two start empty, so every use falls through to the traps. A member that has been used `HOT` times is
// defined on the second object, and the traps no longer see it. The proxy's own properties are what spies put there.
import { HOT } from '../generate.js';
import { generateIntactCheck, generateGetter, generateMethod } from './forwarder-code.js';
import { ProxyPatches } from './proxy-patches.js';
import type { Members, ProxySource } from './proxy-source.js';
import { defineMethod, descriptorIn, isMethod, type Method } from './stand-ins.js';
import { Traps } from './traps.js';

const NO_TARGET = {};

class ClassTraps extends Traps {
  /**
   * Members are defined on this object once they are hot. V8 inlines a prototype's method only if neither the method
   * nor the chain has ever been changed.
   */
  readonly #hotMembers = objectInheriting(new Proxy(NO_TARGET, this));
  readonly proxy = objectInheriting(this.#hotMembers);
  #proxyPatchesIfAny: ProxyPatches | undefined;
  #readCounts: Map<string, number> | undefined;
  /** This is set once the methods are installed. `intact` is undefined where code cannot be generated. */
  #hot: { readonly intact: (() => boolean) | undefined } | undefined;

  get #proxyPatches(): ProxyPatches {
    return (this.#proxyPatchesIfAny ??= new ProxyPatches(this.proxy, this.patches, (key) =>
      this.forwarder(key),
    ));
  }

  protected override readMember(key: string | symbol): unknown {
    if (this.#proxyPatchesIfAny?.mayHaveUnseenPatch) this.#relayToInstance(this.source.peek());
    const value = super.readMember(key);
    if (key !== 'toJSON' || value !== undefined) return value;
    // The proxy has no keys of its own to serialize.
    const instance = this.source.peek();
    return instance && (() => instance);
  }

  /**
   * Test matchers also try well-known symbols. A class has those on its prototype, so no instance is needed to answer.
   */
  protected override isDuckTypingKey(key: string | symbol): boolean {
    return typeof key === 'symbol'
      ? key.description?.startsWith('Symbol.') === true
      : super.isDuckTypingKey(key);
  }

  protected readProperty(name: string): unknown {
    const value = this.#readFromInstance(name);
    const reads = ((this.#readCounts ??= new Map<string, number>()).get(name) ?? 0) + 1;
    this.#readCounts.set(name, reads);
    // A spy cannot replace a function that stands behind an accessor.
    if (reads === HOT && typeof value !== 'function') {
      const intact = this.#installHotMethods();
      const general = (): unknown => this.#readFromInstance(name);
      const get = (intact && generateGetter(this.source, name, { general, intact })) ?? general;
      Reflect.defineProperty(this.#hotMembers, name, this.#accessor(name, get));
    }
    return value;
  }

  #readFromInstance(key: string | symbol): unknown {
    const instance = this.source.current();
    this.#relayToInstance(instance);
    return instance[key];
  }

  #accessor(key: string | symbol, get: () => unknown): PropertyDescriptor {
    const set = (value: unknown): void => {
      if (typeof value !== 'function') this.source.current()[key] = value;
      else if (!this.set(NO_TARGET, key, value))
        throw new TypeError(`Cannot set property ${String(key)} of ${this.source.label}`);
    };
    return { get, set, configurable: true };
  }

  protected override invoke(instance: Members, key: string | symbol, args: unknown[]): unknown {
    this.#relayToInstance(instance);
    return super.invoke(instance, key, args);
  }

  #relayToInstance(instance: Members | undefined): void {
    if (instance && (this.#proxyPatchesIfAny || Reflect.ownKeys(this.proxy).length > 0))
      this.#proxyPatches.relayToInstance(instance);
  }

  protected generateHotMethod(name: string, isAsync: boolean, general: Method): Method | undefined {
    const intact = this.#installHotMethods();
    return intact && generateMethod(this.source, name, isAsync, { general, intact });
  }

  /**
   * Defines every method's forwarder in front of the traps, and returns the check that no spy has replaced one since. A
   * field that holds a function stays behind the traps, so that they see an assignment to it.
   */
  #installHotMethods(): (() => boolean) | undefined {
    if (!this.#hot) {
      const methods = new Map(this.#methods().map((name) => [name, this.forwarder(name)]));
      for (const [name, forwarder] of methods) defineMethod(this.#hotMembers, name, forwarder);
      this.#hot = { intact: generateIntactCheck(this.proxy, this.#proxyPatches, methods) };
    }
    return this.#hot.intact;
  }

  #methods(): string[] {
    const { methods, fields } = this.source.shape();
    return [...methods].filter((name) => !fields.has(name));
  }

  override set(_: object, key: string | symbol, value: unknown): boolean {
    const { methods, fields, properties } = this.source.shape();
    const name = key as string;
    const isClassMethod = methods.has(name)
      ? !fields.has(name)
      : typeof value === 'function' &&
        !properties.has(name) &&
        isMethod(descriptorIn(this.getPrototypeOf(), key)?.value);
    if (isClassMethod) {
      // The function becomes the proxy's own property. Once the proxy is hot, an assignment does that too, and reaches
      // no trap.
      if (!methods.has(name)) this.#proxyPatches.mayHaveUnseenPatch = true;
      const isSet = Reflect.defineProperty(this.proxy, key, {
        value,
        writable: true,
        enumerable: true,
        configurable: true,
      });
      this.#relayToInstance(this.source.peek());
      return isSet;
    }
    if (typeof value !== 'function') return super.set(_, key, value);
    const instance = this.source.current();
    if (!super.set(_, key, value)) return false;
    this.#proxyPatches.noteAssignment(
      instance,
      key,
      this.#accessor(key, () => this.readMember(key)),
    );
    return true;
  }

  getPrototypeOf(): object {
    const known = this.source.prototype(true);
    const instance = known ? undefined : this.source.peek();
    return known ?? (instance && Reflect.getPrototypeOf(instance)) ?? Object.prototype;
  }

  ownKeys(): string[] {
    return ['constructor', ...this.#methods()];
  }

  /**
   * A spy library reads the function that it will wrap from this descriptor. It gets the forwarder, because the real
   * method could not run with the proxy as `this`.
   */
  getOwnPropertyDescriptor(_: object, key: string | symbol): PropertyDescriptor | undefined {
    const { methods, fields } = this.source.shape();
    const name = key as string;
    if (key !== 'constructor' && (!methods.has(name) || fields.has(name))) {
      const real = descriptorIn(
        fields.has(name) ? undefined : (this.peekOrCreate() ?? this.getPrototypeOf()),
        key,
      );
      if (real?.get) return this.#accessor(key, () => this.#readFromInstance(key));
      if (!fields.has(name) && !isMethod(real?.value)) return undefined;
      this.#proxyPatches.mayHaveUnseenPatch = true;
    }
    return { value: this.readMember(key), writable: true, configurable: true };
  }
}

/** This function is twice as fast as `Object.create`, which searches a table of the prototypes that it has seen. */
function objectInheriting(prototype: object): object {
  function ClientProxy(): void {}
  ClientProxy.prototype = prototype;
  return Reflect.construct(ClientProxy, []) as object;
}

export function createClassProxy(source: ProxySource): object {
  return new ClassTraps(source).proxy;
}
