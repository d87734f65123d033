// A subclass that overrides the intercepted and decorated methods, so that a bean's calls to itself are
// intercepted too, and its `#private` members keep working.
import { callOn, type Members } from '#contexts';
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
    for (const method of methods) {
      const wrapper = this.#wrapperOf(method);
      this.#wrappers.set(method.method, wrapper);
      if (method.method in this.#prototype) define(this.subclass.prototype as object, method.method, wrapper);
    }
  }

  /** Starts intercepting. Calls that the constructor made were not. */
  wrap(instance: object, interceptors: readonly object[]): Wrapping {
    const wrapping: Wrapping = { interceptors, decorators: [], fields: new Map() };
    for (const [name, wrapper] of this.#wrappers) {
      const field: unknown = Object.getOwnPropertyDescriptor(instance, name)?.value;
      // `this.m = this.m.bind(this)` has bound the wrapper itself.
      if (typeof field !== 'function' || name in this.#prototype) continue;
      wrapping.fields.set(name, field as Method);
      (instance as Members)[name] = wrapper.bind(instance);
    }
    this.#setWrapping(instance, wrapping);
    return wrapping;
  }

  /** What the decorator at `position` injects: the decorators after it, and then the bean's own code. */
  delegateFor(instance: object, position: number): object {
    const methods = new Map<string | symbol, unknown>();
    return new Proxy(instance, {
      get: (_, key) => {
        const value: unknown = Reflect.get(instance, key);
        if (typeof value !== 'function' || key === 'constructor') return value;
        if (typeof key !== 'string' || !this.#wrappers.has(key)) return value.bind(instance);
        if (!methods.has(key))
          methods.set(key, (...args: unknown[]) => this.#callInner(instance, key, args, position + 1));
        return methods.get(key);
      },
      set: (_, key, value) => Reflect.set(instance, key, value),
    });
  }

  #wrapperOf({ async, ...method }: WrappedMethod): Method {
    const name = method.method;
    const chain: Chain = {
      ...method,
      finish: ({ target, parameters }) => this.#callInner(target, name, parameters, 0),
    };
    const { wrappingOf } = this;
    const prototype = this.#prototype;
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
