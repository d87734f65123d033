import type { Members } from './proxy-source.js';
import type { Method } from './stand-ins.js';

interface Patch {
  /** The instance now has this function as its member. */
  readonly value: unknown;
  /**
   * A relay only passes calls on to a function that stands on the proxy. A read through the proxy does not show the
   * relay.
   */
  readonly isRelay: boolean;
  readonly original: unknown;
  /** The instance had this own property before the first patch, if it had one. */
  readonly before: PropertyDescriptor | undefined;
}

/**
 * Tracks the patches, such as spies, that were put on instances through one proxy. A spy that read the member before it
 * replaced it holds the forwarder as "the original". So the forwarder has to go on leading to the function that was
 * replaced, or the spy would call itself.
 */
export class InstancePatches {
  #byInstance: WeakMap<object, Map<string | symbol, Patch>> | undefined;

  /**
   * Returns the member's patch. The result is undefined if there is none, or if the bean has since changed the member
   * itself.
   */
  find(instance: Members, key: string | symbol): Patch | undefined {
    const patch = this.#byInstance?.get(instance)?.get(key);
    return patch && Reflect.getOwnPropertyDescriptor(instance, key)?.value === patch.value
      ? patch
      : undefined;
  }

  /** Calls `write`, which must make `value` the instance's member, and remembers what the member was before. */
  record(
    instance: Members,
    key: string | symbol,
    value: unknown,
    write: () => boolean,
    isRelay = false,
  ): boolean {
    const { original, before } = this.find(instance, key) ?? {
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
    const patch = this.find(instance, key);
    if (patch?.before) Reflect.defineProperty(instance, key, patch.before);
    else if (patch) Reflect.deleteProperty(instance, key);
    this.#byInstance?.get(instance)?.delete(key);
  }

  /** Returns the member as it would be without patches. */
  unpatched(instance: Members, key: string | symbol): Method {
    const original = this.find(instance, key)?.original;
    return (typeof original === 'function' ? original : instance[key]) as Method;
  }
}
