import { descriptorIn, sourceOf } from '#contexts';
import type { Bean } from '#model';
import type { CallTrees } from './call-trees.js';
import { formatValue } from './values.js';

/**
 * Records the method calls of one bean's instances by giving them a further prototype, as interception does.
 * An instance stays the same object, with the same own keys and `#private` members, and its class is untouched.
 */
export class MethodRecorder {
  readonly #prototypes = new WeakMap<object, object>();
  readonly #bean: Bean;
  readonly #methods: ReadonlySet<string>;
  readonly #trees: CallTrees;
  readonly #values: boolean;

  constructor(bean: Bean, methods: ReadonlySet<string>, trees: CallTrees, values: boolean) {
    this.#bean = bean;
    this.#methods = methods;
    this.#trees = trees;
    this.#values = values;
  }

  /** A frozen or sealed instance refuses the prototype, and goes unrecorded. */
  attach(instance: unknown): void {
    if (typeof instance !== 'object' || instance === null || sourceOf(instance)) return;
    const original = Reflect.getPrototypeOf(instance);
    if (!original) return;
    Reflect.setPrototypeOf(instance, this.#prototypes.get(original) ?? this.#extend(original));
  }

  #extend(original: object): object {
    const prototype = Object.create(original) as object;
    // A constructor may return an object that has been here before.
    this.#prototypes.set(original, prototype).set(prototype, prototype);
    const { label, index } = this.#bean;
    for (const name of this.#methods) {
      const descriptor = descriptorIn(original, name);
      if (typeof descriptor?.value !== 'function') continue;
      // A proxy keeps the method's name, length and properties.
      const value = new Proxy(descriptor.value as Function, {
        apply: (_, receiver: unknown, args: unknown[]): unknown => {
          const call = this.#trees.begin('method', `${label}.${name}`, index);
          if (this.#values) call.input = args.slice(0, 10).map(formatValue).join(', ');
          // Read anew, in case a test has put a spy on the class since.
          const method = Reflect.get(original, name) as Function;
          return this.#trees.nest(call, (): unknown => Reflect.apply(method, receiver, args));
        },
      });
      Object.defineProperty(prototype, name, { ...descriptor, value });
    }
    return prototype;
  }
}
