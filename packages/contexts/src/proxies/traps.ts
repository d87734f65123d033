import { HOT } from '../generate.js';
import { Patches } from './patches.js';
import type { Members, ProxySource } from './proxy-source.js';
import { descriptorIn, isMethod, kindOf, mimic, type Method } from './stand-ins.js';

export const SOURCE = Symbol('sinter-di.proxy');
export const INSPECT = Symbol.for('nodejs.util.inspect.custom');

/** What `await`, test matchers and loggers try on any object, to find out what it is. They create no instance. */
const PROBES =
  /^(?:then|inspect|href|asymmetricMatch|nodeType|tagName|hasAttribute|\$\$typeof|_isMockFunction|__esModule|@@.*)$/;

/** Where a forwarder finds its generated code. That is added once and never overwritten, so V8 takes it for a constant. */
interface Slot {
  generated?: Method;
}

/** What every kind of client proxy answers. */
export abstract class Traps implements ProxyHandler<object> {
  protected readonly source: ProxySource;
  protected readonly patches = new Patches();
  #forwarders: Map<string | symbol, Method> | undefined;
  /** The function that each forwarder passes for, once one has been seen. Of a field's it keeps only `true`. */
  #models: Map<string | symbol, Function | true> | undefined;

  constructor(source: ProxySource) {
    this.source = source;
  }

  protected abstract property(name: string): unknown;
  abstract getPrototypeOf(): object | null;

  /** Faster code for a method that has become hot. */
  protected abstract accelerate(name: string, waits: boolean, general: Method): Method | undefined;

  get(_: object, key: string | symbol): unknown {
    const { source } = this;
    if (key === SOURCE) return source.around ? undefined : source;
    if (key === INSPECT) return () => source.peek() ?? `[client proxy of ${source.label}]`;
    return this.member(key);
  }

  has(_: object, key: string | symbol): boolean {
    const { methods, properties } = this.source.shape();
    const isDeclared = typeof key === 'string' && (methods.has(key) || properties.has(key));
    const instance = this.#instanceFor(key);
    return instance
      ? key in instance
      : isDeclared || key in (this.source.prototype(!this.isProbe(key)) ?? {});
  }

  set(_: object, key: string | symbol, value: unknown): boolean {
    const instance = this.source.current();
    if (typeof value !== 'function') return Reflect.set(instance, key, value);
    if (!this.isForwarder(key, value))
      return this.patches.apply(instance, key, value, () => Reflect.set(instance, key, value));
    this.patches.undo(instance, key);
    return true;
  }

  protected member(key: string | symbol): unknown {
    if (key === 'constructor') return this.getPrototypeOf()?.constructor;
    if (typeof key === 'symbol') return this.#undeclared(key);
    const { methods, properties } = this.source.shape();
    if (!methods.has(key)) return properties.has(key) ? this.property(key) : this.#undeclared(key);
    const instance = this.source.peek();
    if (!instance) return this.forwarder(key);
    return typeof instance[key] === 'function' ? this.#functionOf(instance, key) : instance[key];
  }

  /** The instance for a mere look at the proxy: it is created, if that cannot fail for lack of a context or of time. */
  protected look(): Members | undefined {
    const { source } = this;
    return source.peek() ?? (source.isReachable() ? source.current() : undefined);
  }

  protected isProbe(key: string | symbol): boolean {
    return typeof key === 'string' && PROBES.test(key);
  }

  #instanceFor(key: string | symbol): Members | undefined {
    return this.isProbe(key) ? this.source.peek() : this.look();
  }

  #undeclared(key: string | symbol): unknown {
    const { source } = this;
    let instance = this.#instanceFor(key);
    if (!instance) {
      if (key in Object.prototype) return Reflect.get(Object.prototype, key);
      // Test matchers iterate whatever is iterable.
      if (
        key === Symbol.iterator ? !source.isReachable() : key === Symbol.asyncIterator && !source.isActive()
      )
        return undefined;
      const inherited = descriptorIn(source.prototype(typeof key === 'symbol' || !this.isProbe(key)), key);
      if (isMethod(inherited?.value)) return this.forwarder(key);
      if (
        typeof key === 'symbol' ||
        key === 'toJSON' ||
        this.isProbe(key) ||
        !(inherited ?? source.shape().open)
      )
        return undefined;
      instance = source.current();
    }
    const value = instance[key];
    // A function that is data, such as a class or a callable client, stays itself.
    const isData = !isMethod(value) || (Object.hasOwn(instance, key) && Object.keys(value).length > 0);
    return isData && !this.patches.at(instance, key) ? value : this.#functionOf(instance, key);
  }

  #functionOf(instance: Members, key: string | symbol): unknown {
    if (this.patches.at(instance, key)?.isRelay === false) return instance[key];
    if (this.#forwarders?.has(key)) this.#follow(key, this.patches.unpatched(instance, key));
    return this.forwarder(key);
  }

  protected isForwarder(key: string | symbol, value: unknown): boolean {
    return value !== undefined && this.#forwarders?.get(key) === value;
  }

  /** The one function that stands for a method. It runs that on the real instance, which has the `#private` members. */
  protected forwarder(key: string | symbol): Method {
    return this.#forwarders?.get(key) ?? this.#makeForwarder(key);
  }

  #makeForwarder(key: string | symbol): Method {
    const { source } = this;
    const instance = source.peek();
    const real: unknown = instance
      ? this.patches.unpatched(instance, key)
      : descriptorIn(source.prototype(true), key)?.value;
    const kind = typeof key === 'string' && source.shape().async.has(key) ? 'AsyncFunction' : kindOf(real);
    const waits = kind === 'AsyncFunction' || kind === 'AsyncGeneratorFunction';
    const slot: Slot = {};
    let calls = 0;
    const general: Method = (...args) => {
      if (++calls === HOT && typeof key === 'string') {
        const generated = this.accelerate(key, waits, general);
        if (generated) slot.generated = generated;
      }
      const current = waits ? source.peek() : source.current();
      if (current) return this.invoke(current, key, args);
      const result = source.whenReady((ready) => this.invoke(ready, key, args));
      return kind === 'AsyncFunction' ? result : iterateWhenReady(result);
    };
    const forwarder: Method = (...args) => (slot.generated ?? general)(...args);
    (this.#forwarders ??= new Map()).set(key, forwarder);
    if (this.#follow(key, real)) return forwarder;

    const length = (): number => {
      const found = this.look();
      return found && this.#follow(key, this.patches.unpatched(found, key)) ? forwarder.length : 0;
    };
    return Object.defineProperties(forwarder, { name: { value: String(key) }, length: { get: length } });
  }

  /** Makes the forwarder pass for `real`. That may be a spy for a while, whose properties then have to go again. */
  #follow(key: string | symbol, real: unknown): boolean {
    if (typeof real !== 'function') return false;
    const earlier = this.#models?.get(key);
    if (earlier === real || earlier === true) return true;
    const forwarder = this.forwarder(key);
    for (const stale of earlier ? Reflect.ownKeys(earlier) : []) Reflect.deleteProperty(forwarder, stale);
    mimic(forwarder, real);
    // A field's function would keep its instance alive.
    (this.#models ??= new Map()).set(key, this.source.shape().fields.has(key as string) || real);
    return true;
  }

  protected invoke(instance: Members, key: string | symbol, args: unknown[]): unknown {
    const method = this.patches.unpatched(instance, key);
    this.#follow(key, method);
    if (typeof method !== 'function')
      throw new TypeError(`${this.source.label}.${String(key)} is not a function`);
    return this.source.around
      ? this.source.around(key, method, instance, args)
      : Reflect.apply(method, instance, args);
  }
}

function iterateWhenReady(started: Promise<unknown>): AsyncGenerator {
  // A failure is for whoever iterates.
  started.catch(() => {});
  return (async function* () {
    return yield* (await started) as AsyncGenerator;
  })();
}
