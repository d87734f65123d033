import type { Members } from './proxy-source.js';
import type { Method } from './stand-ins.js';

interface Patch {
  /** What the instance has now. */
  readonly value: unknown;
  /** It only stands for a function that the proxy has, and a read through the proxy does not show it. */
  readonly isRelay: boolean;
  readonly original: unknown;
  /** The instance's own property, before the first patch. */
  readonly before: PropertyDescriptor | undefined;
}

/**
 * The functions that were put on instances through one proxy. Whoever read the member before that holds its forwarder
 * as "the original", so the forwarder has to go on leading to what was replaced.
 */
export class Patches {
  #byInstance: WeakMap<object, Map<string | symbol, Patch>> | undefined;

  /** Undefined also if the bean has since changed the member itself. */
  at(instance: Members, key: string | symbol): Patch | undefined {
    const patch = this.#byInstance?.get(instance)?.get(key);
    return patch && Reflect.getOwnPropertyDescriptor(instance, key)?.value === patch.value
      ? patch
      : undefined;
  }

  /** Records that `write` makes `value` the member. */
  apply(
    instance: Members,
    key: string | symbol,
    value: unknown,
    write: () => boolean,
    isRelay = false,
  ): boolean {
    const { original, before } = this.at(instance, key) ?? {
      original: instance[key],
      before: Reflect.getOwnPropertyDescriptor(instance, key),
    };
    if (!write()) return false;
    const patches = (this.#byInstance ??= new WeakMap()).get(instance) ?? new Map<string | symbol, Patch>();
    this.#byInstance.set(instance, patches);
    if (value === original) patches.delete(key);
    else patches.set(key, { value, isRelay, original, before });
    return true;
  }

  undo(instance: Members, key: string | symbol): void {
    const patch = this.at(instance, key);
    if (patch?.before) Reflect.defineProperty(instance, key, patch.before);
    else if (patch) Reflect.deleteProperty(instance, key);
    this.#byInstance?.get(instance)?.delete(key);
  }

  /** The member as it is without patches. */
  unpatched(instance: Members, key: string | symbol): Method {
    const original = this.at(instance, key)?.original;
    return (typeof original === 'function' ? original : instance[key]) as Method;
  }
}
