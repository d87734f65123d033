import { descriptorIn, isMethod, mimic, type Members, type Method } from '#contexts';
import type { Decoration } from '#model';
import { Wrapped } from './wrapping-state.js';

/** Leads calls and accessors through a class's decorators, and then to its own code. */
export class Decorations {
  /** The accessors that take the place of the class's. */
  readonly accessors = new Map<string | symbol, PropertyDescriptor>();
  readonly #prototype: Members;
  readonly #decorations: readonly Decoration[];

  constructor(prototype: object, decorations: readonly Decoration[]) {
    this.#prototype = prototype as Members;
    this.#decorations = decorations;
    for (const name of decorations.flatMap(({ properties }) => properties)) {
      if (descriptorIn(prototype, name)?.get) this.accessors.set(name, this.#accessor(name));
    }
  }

  covers(name: string): boolean {
    return this.#decorations.some(({ methods }) => methods.includes(name));
  }

  call(instance: object, name: string, args: unknown[]): unknown {
    const state = Wrapped.stateOf(instance);
    // A decorator's `m` may call a method of the bean that calls `m`, which must then be the bean's own.
    if (!state || state.decorating.has(name)) return this.#callFrom(Infinity, instance, name, args);
    state.decorating.add(name);
    try {
      return this.#callFrom(0, instance, name, args);
    } finally {
      state.decorating.delete(name);
    }
  }

  /** What the decorator at `position` injects: the decorators after it, and then the bean's own code. */
  delegateFor(instance: object, position: number, isWrapped: (name: string) => boolean): object {
    const methods = new Map<string | symbol, Method>();
    const methodFor = (key: string | symbol): Method =>
      typeof key === 'string' && isWrapped(key)
        ? (...args) => this.#callFrom(position + 1, instance, key, args)
        : (...args) => (instance as Record<PropertyKey, Method>)[key]!(...args);
    return new Proxy(instance, {
      get: (_, key) => {
        if (this.accessors.has(key)) return this.#read(instance, key as string, position + 1);
        const value: unknown = Reflect.get(instance, key);
        if (!isMethod(value) || key === 'constructor') return value;
        if (!methods.has(key)) methods.set(key, mimic(methodFor(key), value));
        return methods.get(key);
      },
      set: (_, key, value) =>
        this.accessors.has(key)
          ? this.#write(instance, key as string, value, position + 1)
          : Reflect.set(instance, key, value),
    });
  }

  #callFrom(from: number, instance: object, name: string, args: unknown[]): unknown {
    const { decorators = [], fields } = Wrapped.stateOf(instance) ?? {};
    for (let position = from; position < decorators.length; position++) {
      if (this.#decorations[position]!.methods.includes(name))
        return (decorators[position]![name] as Method)(...args);
    }
    return Reflect.apply(fields?.get(name) ?? (this.#prototype[name] as Method), instance, args);
  }

  /** The first decorator from `from` on that has an accessor for the property, or else the bean's own class. */
  #accessorHolder(
    instance: object,
    name: string,
    side: 'get' | 'set',
    from: number,
  ): [holder: object, receiver: object] {
    const decorators = Wrapped.stateOf(instance)?.decorators ?? [];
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

  #accessor(name: string): PropertyDescriptor {
    const read = this.#read.bind(this);
    const write = this.#write.bind(this);
    return {
      configurable: true,
      get(this: object) {
        return read(this, name, 0);
      },
      set(this: object, value: unknown) {
        if (!write(this, name, value, 0))
          throw new TypeError(`Cannot set property ${name}, which has only a getter`);
      },
    };
  }
}
