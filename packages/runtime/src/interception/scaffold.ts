import { defineMethod, mimic, type Members, type Method } from '#contexts';

/**
 * The subclass that an intercepted bean is constructed as. Its prototype has the wrappers, so that what the constructor
 * binds is intercepted. Otherwise it looks like the class's own, for a constructor that walks its methods.
 */
export class Scaffold {
  readonly subclass: Function;
  readonly #members: readonly (readonly [string | symbol, unknown])[];

  /** `wrappers` is the prototype that finished instances have. It inherits from that of `base`. */
  constructor(base: Function, wrappers: object) {
    const real = base.prototype as Members;
    this.subclass = class extends (base as new () => object) {};
    Object.defineProperty(this.subclass, 'name', { value: base.name });
    const prototype = this.subclass.prototype as object;
    // One level up, a walker expects the superclass.
    const above = Object.create(real) as object;
    defineMethod(above, 'constructor', Reflect.getPrototypeOf(real)?.constructor);
    Reflect.setPrototypeOf(prototype, above);
    for (const key of new Set([...Reflect.ownKeys(real), ...Reflect.ownKeys(wrappers)])) {
      const own = Reflect.getOwnPropertyDescriptor(wrappers, key);
      const descriptor = own ?? Reflect.getOwnPropertyDescriptor(real, key)!;
      if (own || typeof descriptor.value !== 'function') Reflect.defineProperty(prototype, key, descriptor);
      else defineMethod(prototype, key, mimic(relay(real, key), descriptor.value as Method));
    }
    this.#members = Reflect.ownKeys(prototype).map((key) => [key, this.#valueOf(key)]);
  }

  /** Whether a constructor has changed the prototype, which its instances then have to keep. */
  isChanged(): boolean {
    return (
      Reflect.ownKeys(this.subclass.prototype as object).length !== this.#members.length ||
      this.#members.some(([key, value]) => this.#valueOf(key) !== value)
    );
  }

  #valueOf(key: string | symbol): unknown {
    const descriptor = Reflect.getOwnPropertyDescriptor(this.subclass.prototype as object, key);
    return descriptor && (descriptor.value ?? Reflect.get(descriptor, 'get'));
  }
}

function relay(prototype: Members, key: string | symbol): Method {
  return function (this: unknown, ...args) {
    return Reflect.apply(prototype[key] as Method, this, args);
  };
}
