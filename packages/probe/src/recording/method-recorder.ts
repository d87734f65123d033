import { descriptorIn, sourceOf } from '#contexts';
import type { CallTrees } from './call-trees.js';
import { formatValue } from './values.js';

/**
 * Records the method calls of one bean's instances by giving them a further prototype, as interception does.
 * An instance stays the same object, with the same own keys and `#private` members, and its class is untouched.
 */
export class MethodRecorder {
  readonly #prototypes = new WeakMap<object, object>();
  readonly #bean: { label: string; id: number | undefined };
  readonly #members: readonly string[];
  readonly #trees: CallTrees;
  readonly #values: boolean;

  /** `members` are the names of methods and accessors. */
  constructor(
    bean: { label: string; id: number | undefined },
    members: readonly string[],
    trees: CallTrees,
    values: boolean,
  ) {
    this.#bean = bean;
    this.#members = members;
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
    const { label, id } = this.#bean;
    for (const name of this.#members) {
      const descriptor = descriptorIn(original, name);
      const parts = (['value', 'get', 'set'] as const).filter(
        (part) => typeof descriptor?.[part] === 'function',
      );
      const recording = parts.map((part) => {
        // A proxy keeps the method's name, length and properties.
        const recorded = new Proxy(descriptor![part] as Function, {
          apply: (_, receiver: unknown, args: unknown[]): unknown => {
            const call = this.#trees.begin(
              'method',
              `${label}.${name}${part === 'value' ? '' : ` (${part})`}`,
              id,
            );
            if (this.#values) call.input = args.slice(0, 10).map(formatValue).join(', ');
            // Read anew, in case a test has put a spy on the class since.
            const method = (
              part === 'value' ? Reflect.get(original, name) : descriptorIn(original, name)![part]
            ) as Function;
            return this.#trees.nest(call, (): unknown => Reflect.apply(method, receiver, args));
          },
        });
        return [part, recorded] as const;
      });
      if (parts.length > 0)
        Object.defineProperty(prototype, name, { ...descriptor, ...Object.fromEntries(recording) });
    }
    return prototype;
  }
}
