import { HOT } from '../generate.js';
import { InstancePatches } from './instance-patches.js';
import type { Members, ProxySource } from './proxy-source.js';
import { descriptorIn, isMethod, functionKindOf, mimic, type Method } from './stand-ins.js';

export const SOURCE = Symbol('sinter-di.proxy');
export const INSPECT = Symbol.for('nodejs.util.inspect.custom');

/**
 * `await`, test matchers and loggers read these keys of any object, to find out what it is. Such a read creates no
 * instance.
 */
const DUCK_TYPING_KEYS =
  /^(?:then|inspect|href|asymmetricMatch|nodeType|tagName|hasAttribute|\$\$typeof|_isMockFunction|__esModule|@@.*)$/;

/**
 * A forwarder finds its generated code here. The property is added once and never overwritten, so V8 takes it for a
 * constant.
 */
interface GeneratedCodeSlot {
  generated?: Method;
}

/**
 * These traps are common to every kind of client proxy. Reading a method through a proxy gives a forwarder: a function
 * that finds the caller's instance and calls the method on it. A patch is a function, such as a spy, that the program
 * has put in the place of a member.
 */
export abstract class Traps implements ProxyHandler<object> {
  protected readonly source: ProxySource;
  protected readonly patches = new InstancePatches();
  #forwarders: Map<string | symbol, Method> | undefined;
  /**
   * This map has the real function that each forwarder passes for, once one has been seen. For a function in a field it
   * has only `true`.
   */
  #mimicked: Map<string | symbol, Function | true> | undefined;

  constructor(source: ProxySource) {
    this.source = source;
  }

  protected abstract readProperty(name: string): unknown;
  abstract getPrototypeOf(): object | null;

  /** Returns faster code for a method that has become hot, or undefined to go on with `general`. */
  protected abstract generateHotMethod(name: string, isAsync: boolean, general: Method): Method | undefined;

  get(_: object, key: string | symbol): unknown {
    const { source } = this;
    if (key === SOURCE) return source.around ? undefined : source;
    if (key === INSPECT) return () => source.peek() ?? `[client proxy of ${source.label}]`;
    return this.readMember(key);
  }

  has(_: object, key: string | symbol): boolean {
    const { methods, properties } = this.source.shape();
    const isDeclared = typeof key === 'string' && (methods.has(key) || properties.has(key));
    const instance = this.#instanceFor(key);
    return instance
      ? key in instance
      : isDeclared || key in (this.source.prototype(!this.isDuckTypingKey(key)) ?? {});
  }

  set(_: object, key: string | symbol, value: unknown): boolean {
    const instance = this.source.current();
    if (typeof value !== 'function') return Reflect.set(instance, key, value);
    if (!this.isForwarder(key, value))
      return this.patches.record(instance, key, value, () => Reflect.set(instance, key, value));
    this.patches.undo(instance, key);
    return true;
  }

  protected readMember(key: string | symbol): unknown {
    if (key === 'constructor') return this.getPrototypeOf()?.constructor;
    if (typeof key === 'symbol') return this.#readUndeclared(key);
    const { methods, properties } = this.source.shape();
    if (!methods.has(key)) return properties.has(key) ? this.readProperty(key) : this.#readUndeclared(key);
    const instance = this.source.peek();
    if (!instance) return this.forwarder(key);
    return typeof instance[key] === 'function' ? this.#functionToExpose(instance, key) : instance[key];
  }

  /**
   * Returns the instance for an operation that only inspects the proxy. A missing instance is created only if its
   * context is active and nothing has to be awaited.
   */
  protected peekOrCreate(): Members | undefined {
    const { source } = this;
    return source.peek() ?? (source.isReachable() ? source.current() : undefined);
  }

  protected isDuckTypingKey(key: string | symbol): boolean {
    return typeof key === 'string' && DUCK_TYPING_KEYS.test(key);
  }

  #instanceFor(key: string | symbol): Members | undefined {
    return this.isDuckTypingKey(key) ? this.source.peek() : this.peekOrCreate();
  }

  #readUndeclared(key: string | symbol): unknown {
    const { source } = this;
    let instance = this.#instanceFor(key);
    if (!instance) {
      if (key in Object.prototype) return Reflect.get(Object.prototype, key);
      // Test matchers iterate whatever is iterable.
      if (
        key === Symbol.iterator ? !source.isReachable() : key === Symbol.asyncIterator && !source.isActive()
      )
        return undefined;
      const inherited = descriptorIn(
        source.prototype(typeof key === 'symbol' || !this.isDuckTypingKey(key)),
        key,
      );
      if (isMethod(inherited?.value)) return this.forwarder(key);
      if (
        typeof key === 'symbol' ||
        key === 'toJSON' ||
        this.isDuckTypingKey(key) ||
        !(inherited ?? source.shape().open)
      )
        return undefined;
      instance = source.current();
    }
    const value = instance[key];
    // A function that is data, such as a class or a callable client, stays itself.
    const isData = !isMethod(value) || (Object.hasOwn(instance, key) && Object.keys(value).length > 0);
    return isData && !this.patches.find(instance, key) ? value : this.#functionToExpose(instance, key);
  }

  #functionToExpose(instance: Members, key: string | symbol): unknown {
    if (this.patches.find(instance, key)?.isRelay === false) return instance[key];
    if (this.#forwarders?.has(key)) this.#mimicMethod(key, this.patches.unpatched(instance, key));
    return this.forwarder(key);
  }

  protected isForwarder(key: string | symbol, value: unknown): boolean {
    return value !== undefined && this.#forwarders?.get(key) === value;
  }

  /**
   * Returns the method's forwarder, which is the same function on every read. The forwarder runs the method on the real
   * instance, which has the `#private` members.
   */
  protected forwarder(key: string | symbol): Method {
    return this.#forwarders?.get(key) ?? this.#makeForwarder(key);
  }

  #makeForwarder(key: string | symbol): Method {
    const { source } = this;
    const instance = source.peek();
    const real: unknown = instance
      ? this.patches.unpatched(instance, key)
      : descriptorIn(source.prototype(true), key)?.value;
    const kind =
      typeof key === 'string' && source.shape().async.has(key) ? 'AsyncFunction' : functionKindOf(real);
    const isAsync = kind === 'AsyncFunction' || kind === 'AsyncGeneratorFunction';
    const slot: GeneratedCodeSlot = {};
    let calls = 0;
    const general: Method = (...args) => {
      if (++calls === HOT && typeof key === 'string') {
        const generated = this.generateHotMethod(key, isAsync, general);
        if (generated) slot.generated = generated;
      }
      const current = isAsync ? source.peek() : source.current();
      if (current) return this.invoke(current, key, args);
      const result = source.whenReady((ready) => this.invoke(ready, key, args));
      return kind === 'AsyncFunction' ? result : iterateWhenReady(result);
    };
    const forwarder: Method = (...args) => (slot.generated ?? general)(...args);
    (this.#forwarders ??= new Map()).set(key, forwarder);
    if (this.#mimicMethod(key, real)) return forwarder;

    const length = (): number => {
      const found = this.peekOrCreate();
      return found && this.#mimicMethod(key, this.patches.unpatched(found, key)) ? forwarder.length : 0;
    };
    return Object.defineProperties(forwarder, { name: { value: String(key) }, length: { get: length } });
  }

  /**
   * Makes the forwarder pass for `real`. For a while `real` may be a spy, whose properties must be removed from the
   * forwarder afterwards.
   */
  #mimicMethod(key: string | symbol, real: unknown): boolean {
    if (typeof real !== 'function') return false;
    const earlier = this.#mimicked?.get(key);
    if (earlier === real || earlier === true) return true;
    const forwarder = this.forwarder(key);
    for (const stale of earlier ? Reflect.ownKeys(earlier) : []) Reflect.deleteProperty(forwarder, stale);
    mimic(forwarder, real);
    // A field's function would keep its instance alive.
    (this.#mimicked ??= new Map()).set(key, this.source.shape().fields.has(key as string) || real);
    return true;
  }

  protected invoke(instance: Members, key: string | symbol, args: unknown[]): unknown {
    const method = this.patches.unpatched(instance, key);
    this.#mimicMethod(key, method);
    if (typeof method !== 'function')
      throw new TypeError(`${this.source.label}.${String(key)} is not a function`);
    return this.source.around
      ? this.source.around(key, method, instance, args)
      : Reflect.apply(method, instance, args);
  }
}

function iterateWhenReady(started: Promise<unknown>): AsyncGenerator {
  // The code that iterates gets the failure. Until then, Node must not report it as unhandled.
  started.catch(() => {});
  return (async function* () {
    return yield* (await started) as AsyncGenerator;
  })();
}
