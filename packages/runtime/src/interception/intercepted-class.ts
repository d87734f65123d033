// A subclass that overrides the intercepted and decorated methods, so that a bean's calls to itself are
// intercepted too, and its `#private` members keep working.
import { callOn, descriptorIn, type Members } from '#contexts';
import type { Decoration } from '#model';
import { Invocation, type Chain } from './invocation.js';

type Method = (this: object, ...args: unknown[]) => unknown;

/** What one instance is wrapped in. */
export interface Wrapping {
  readonly interceptors: readonly object[];
  /** In the order of the bean's decorations. Empty until the instance is initialized. */
  decorators: readonly Members[];
  /** The functions that its arrow-function fields held before they were wrapped. */
  readonly fields: Map<string, Method>;
  /** The methods whose decorators are on the call stack. */
  readonly decorating: Set<string>;
}

export interface WrappedMethod extends Omit<Chain, 'finish'> {
  readonly async: boolean;
}

export class InterceptedClass {
  readonly subclass: Function;
  readonly wrappingOf: (instance: object) => Wrapping | undefined;
  readonly #setWrapping: (instance: object, wrapping: Wrapping) => void;
  readonly #prototype: Members;
  readonly #decorations: readonly Decoration[];
  readonly #accessors = new Set<string | symbol>();
  readonly #wrappers = new Map<string, Method>();

  constructor(base: Function, methods: readonly WrappedMethod[], decorations: readonly Decoration[]) {
    let access!: [InterceptedClass['wrappingOf'], (instance: object, wrapping: Wrapping) => void];
    this.subclass = class Intercepted extends (base as new (...args: unknown[]) => object) {
      #wrapping: Wrapping | undefined;
      static {
        access = [
          (instance) => (#wrapping in instance ? instance.#wrapping : undefined),
          (instance, wrapping) => void ((instance as Intercepted).#wrapping = wrapping),
        ];
      }
    };
    [this.wrappingOf, this.#setWrapping] = access;
    this.#prototype = base.prototype as Members;
    this.#decorations = decorations;
    // To the program, an instance is of the class that it wrote.
    Object.defineProperty(this.subclass, 'name', { value: base.name });
    define(this.subclass.prototype as object, 'constructor', base);
    for (const name of decorations.flatMap(({ properties }) => properties)) {
      if (descriptorIn(this.#prototype, name)?.get) this.#decorateAccessor(name);
    }
    for (const method of methods) {
      const wrapper = this.#wrapperOf(method);
      this.#wrappers.set(method.method, wrapper);
      if (method.method in this.#prototype) define(this.subclass.prototype as object, method.method, wrapper);
    }
  }

  /** Starts intercepting. Calls that the constructor made were not. */
  wrap(instance: object, interceptors: readonly object[]): void {
    const wrapping: Wrapping = { interceptors, decorators: [], fields: new Map(), decorating: new Set() };
    for (const [name, wrapper] of this.#wrappers) {
      const field: unknown = Object.getOwnPropertyDescriptor(instance, name)?.value;
      // `this.m = this.m.bind(this)` has bound the wrapper itself.
      if (typeof field !== 'function' || name in this.#prototype) continue;
      wrapping.fields.set(name, field as Method);
      (instance as Members)[name] = wrapper.bind(instance);
    }
    this.#setWrapping(instance, wrapping);
  }

  /** What the decorator at `position` injects: the decorators after it, and then the bean's own code. */
  delegateFor(instance: object, position: number): object {
    const methods = new Map<string | symbol, unknown>();
    return new Proxy(instance, {
      get: (_, key) => {
        if (this.#accessors.has(key)) return this.#read(instance, key as string, position + 1);
        const value: unknown = Reflect.get(instance, key);
        if (typeof value !== 'function' || key === 'constructor') return value;
        if (typeof key !== 'string' || !this.#wrappers.has(key)) return value.bind(instance);
        if (!methods.has(key))
          methods.set(key, (...args: unknown[]) => this.#callInner(instance, key, args, position + 1));
        return methods.get(key);
      },
      set: (_, key, value) =>
        this.#accessors.has(key)
          ? this.#write(instance, key as string, value, position + 1)
          : Reflect.set(instance, key, value),
    });
  }

  #wrapperOf({ async, ...method }: WrappedMethod): Method {
    const name = method.method;
    const { wrappingOf } = this;
    const prototype = this.#prototype;
    const isPlain = name in prototype && !this.#decorations.some(({ methods }) => methods.includes(name));
    const finish: Chain['finish'] = isPlain
      ? ({ target, parameters }) => (prototype[name] as Method).apply(target, parameters)
      : ({ target, parameters }) => this.#callDecorated(target, name, parameters);
    const chain: Chain = {
      method: name,
      links: method.links,
      binding: (annotation) => method.binding(annotation),
      finish,
    };
    function intercepted(this: object, ...args: unknown[]): unknown {
      const wrapping = wrappingOf(this);
      if (!wrapping) return Reflect.apply(prototype[name] as Method, this, args);
      return Invocation.run(new Invocation(chain, wrapping.interceptors, this, args));
    }
    // A synchronous interceptor may throw, or answer from a cache. The caller still expects a promise.
    function interceptedAsync(this: object, ...args: unknown[]): unknown {
      try {
        return Promise.resolve(intercepted.apply(this, args));
      } catch (error) {
        return Promise.reject(error as Error);
      }
    }
    return async ? interceptedAsync : intercepted;
  }

  #callDecorated(instance: object, name: string, args: unknown[]): unknown {
    const { decorators, decorating } = this.wrappingOf(instance)!;
    // A decorator's `m` may call a method of the bean that calls `m`, which must then be the bean's own.
    if (decorators.length === 0 || decorating.has(name))
      return this.#callInner(instance, name, args, Infinity);
    decorating.add(name);
    try {
      return this.#callInner(instance, name, args, 0);
    } finally {
      decorating.delete(name);
    }
  }

  /** The first decorator from `from` on that has an accessor for the property, or else the bean's own class. */
  #accessorHolder(
    instance: object,
    name: string,
    side: 'get' | 'set',
    from: number,
  ): [holder: object, receiver: object] {
    const decorators = this.wrappingOf(instance)?.decorators ?? [];
    const decorator = decorators.slice(from).find((each) => descriptorIn(each, name)?.[side]);
    return decorator ? [decorator, decorator] : [this.#prototype, instance];
  }

  #read(instance: object, name: string, from: number): unknown {
    const [holder, receiver] = this.#accessorHolder(instance, name, 'get', from);
    return Reflect.get(holder, name, receiver);
  }

  #write(instance: object, name: string, value: unknown, from: number): boolean {
    const [holder, receiver] = this.#accessorHolder(instance, name, 'set', from);
    return Reflect.set(holder, name, value, receiver);
  }

  #decorateAccessor(name: string): void {
    const read = this.#read.bind(this);
    const write = this.#write.bind(this);
    this.#accessors.add(name);
    Object.defineProperty(this.subclass.prototype, name, {
      configurable: true,
      get(this: object) {
        return read(this, name, 0);
      },
      set(this: object, value: unknown) {
        if (!write(this, name, value, 0))
          throw new TypeError(`Cannot set property ${name}, which has only a getter`);
      },
    });
  }

  #callInner(instance: object, name: string, args: unknown[], from: number): unknown {
    const { decorators, fields } = this.wrappingOf(instance)!;
    for (let position = from; position < decorators.length; position++) {
      if (this.#decorations[position]!.methods.includes(name))
        return callOn(decorators[position]!, name, args);
    }
    return Reflect.apply((this.#prototype[name] as Method | undefined) ?? fields.get(name)!, instance, args);
  }
}

function define(target: object, name: string, value: unknown): void {
  Object.defineProperty(target, name, { value, writable: true, configurable: true });
}
