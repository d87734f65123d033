// The proxy of a class bean is an ordinary object, so that V8 can inline calls through it. The traps stand at the
// end of its prototype chain, and answer for each member until that is hot.
import { HOT } from '../generate.js';
import { generateCheck, generateGetter, generateMethod } from './forwarder-code.js';
import { OwnPatches } from './own-patches.js';
import type { Members, ProxySource } from './proxy-source.js';
import { defineMethod, descriptorIn, isMethod, type Method } from './stand-ins.js';
import { Traps } from './traps.js';

const NO_TARGET = {};

class ClassTraps extends Traps {
  /** Gets the hot members. V8 inlines a prototype's method only if neither it nor the chain has ever been changed. */
  readonly #holder = objectInheriting(new Proxy(NO_TARGET, this));
  readonly proxy = objectInheriting(this.#holder);
  #ownPatches: OwnPatches | undefined;
  #reads: Map<string, number> | undefined;
  /** It has no check where code cannot be generated. */
  #hot: { readonly intact: (() => boolean) | undefined } | undefined;

  get #own(): OwnPatches {
    return (this.#ownPatches ??= new OwnPatches(this.proxy, this.patches, (key) => this.forwarder(key)));
  }

  protected override member(key: string | symbol): unknown {
    if (this.#ownPatches?.suspect) this.#handDown(this.source.peek());
    const value = super.member(key);
    if (key !== 'toJSON' || value !== undefined) return value;
    // The proxy has no keys of its own to serialize.
    const instance = this.source.peek();
    return instance && (() => instance);
  }

  /** Matchers try the language's protocols too, which a class has on its prototype. */
  protected override isProbe(key: string | symbol): boolean {
    return typeof key === 'symbol' ? key.description?.startsWith('Symbol.') === true : super.isProbe(key);
  }

  protected property(name: string): unknown {
    const value = this.#read(name);
    const reads = ((this.#reads ??= new Map<string, number>()).get(name) ?? 0) + 1;
    this.#reads.set(name, reads);
    // A spy cannot replace a function that stands behind an accessor.
    if (reads === HOT && typeof value !== 'function') {
      const intact = this.#heat();
      const general = (): unknown => this.#read(name);
      const get = (intact && generateGetter(this.source, name, { general, intact })) ?? general;
      Reflect.defineProperty(this.#holder, name, this.#accessor(name, get));
    }
    return value;
  }

  #read(key: string | symbol): unknown {
    const instance = this.source.current();
    this.#handDown(instance);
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
    this.#handDown(instance);
    return super.invoke(instance, key, args);
  }

  #handDown(instance: Members | undefined): void {
    if (instance && (this.#ownPatches || Reflect.ownKeys(this.proxy).length > 0))
      this.#own.handDown(instance);
  }

  protected accelerate(name: string, waits: boolean, general: Method): Method | undefined {
    const intact = this.#heat();
    return intact && generateMethod(this.source, name, waits, { general, intact });
  }

  /** Puts the methods in front of the traps. A field that holds a function stays behind, where an assignment is seen. */
  #heat(): (() => boolean) | undefined {
    if (!this.#hot) {
      const methods = new Map(this.#methods().map((name) => [name, this.forwarder(name)]));
      for (const [name, forwarder] of methods) defineMethod(this.#holder, name, forwarder);
      this.#hot = { intact: generateCheck(this.proxy, this.#own, methods) };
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
    const isOfClass = methods.has(name)
      ? !fields.has(name)
      : typeof value === 'function' &&
        !properties.has(name) &&
        isMethod(descriptorIn(this.getPrototypeOf(), key)?.value);
    if (isOfClass) {
      // Once the proxy is hot, the language does the same without asking.
      if (!methods.has(name)) this.#own.suspect = true;
      const isSet = Reflect.defineProperty(this.proxy, key, {
        value,
        writable: true,
        enumerable: true,
        configurable: true,
      });
      this.#handDown(this.source.peek());
      return isSet;
    }
    if (typeof value !== 'function') return super.set(_, key, value);
    const instance = this.source.current();
    if (!super.set(_, key, value)) return false;
    this.#own.noteAssignment(
      instance,
      key,
      this.#accessor(key, () => this.member(key)),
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

  /** Spies look for their original here. The real one could not run on the proxy. */
  getOwnPropertyDescriptor(_: object, key: string | symbol): PropertyDescriptor | undefined {
    const { methods, fields } = this.source.shape();
    const name = key as string;
    if (key !== 'constructor' && (!methods.has(name) || fields.has(name))) {
      const real = descriptorIn(fields.has(name) ? undefined : (this.look() ?? this.getPrototypeOf()), key);
      if (real?.get) return this.#accessor(key, () => this.#read(key));
      if (!fields.has(name) && !isMethod(real?.value)) return undefined;
      this.#own.suspect = true;
    }
    return { value: this.member(key), writable: true, configurable: true };
  }
}

/** Twice as fast as `Object.create`, which searches a table of the prototypes that it has seen. */
function objectInheriting(prototype: object): object {
  function ClientProxy(): void {}
  ClientProxy.prototype = prototype;
  return Reflect.construct(ClientProxy, []) as object;
}

export function createClassProxy(source: ProxySource): object {
  return new ClassTraps(source).proxy;
}
