import type { InstancePatches } from './instance-patches.js';
import type { Members } from './proxy-source.js';
import { descriptorIn, type Method } from './stand-ins.js';

/**
 * Tracks the functions that stand on the proxy of a class itself. Spies are defined there and deleted again, and no
 * trap sees either step. So each use of the proxy looks for such functions, and gives the instance a relay for each.
 * Through the relay, the instance's calls to its own methods reach the spy too.
 */
export class ProxyPatches {
  /**
   * This is set once there may be a patch that generated code would not notice. Until then the property is absent, so
   * that V8 folds the test of it away.
   */
  declare mayHaveUnseenPatch?: true;
  readonly #proxy: Members;
  readonly #patches: InstancePatches;
  readonly #forwarder: (key: string | symbol) => Method;
  readonly #relayedKeys = new Set<string | symbol>();
  /**
   * When a function is assigned to a field, the proxy gets an accessor of that name, whose getter is kept here. A spy
   * library that deletes the accessor thereby undoes the assignment.
   */
  readonly #assignmentGetters = new Map<string | symbol, unknown>();

  constructor(proxy: object, patches: InstancePatches, forwarder: (key: string | symbol) => Method) {
    this.#proxy = proxy as Members;
    this.#patches = patches;
    this.#forwarder = forwarder;
  }

  noteAssignment(instance: Members, key: string | symbol, accessor: PropertyDescriptor): void {
    if (typeof this.#patches.find(instance, key)?.original === 'function') {
      this.mayHaveUnseenPatch = true;
      this.#assignmentGetters.set(key, Reflect.get(accessor, 'get'));
      Reflect.defineProperty(this.#proxy, key, accessor);
    } else if (this.#assignmentGetters.delete(key)) Reflect.deleteProperty(this.#proxy, key);
  }

  /** Gives the instance a relay for each new function on the proxy, and undoes the patches that have left the proxy. */
  relayToInstance(instance: Members): void {
    const proxy = this.#proxy;
    for (const keys of [this.#assignmentGetters, this.#relayedKeys]) {
      for (const key of keys.keys()) {
        if (Object.hasOwn(proxy, key)) continue;
        keys.delete(key);
        this.#patches.undo(instance, key);
      }
    }
    for (const key of Reflect.ownKeys(proxy)) {
      const real = descriptorIn(instance, key);
      if (
        typeof real?.value !== 'function' ||
        this.#assignmentGetters.has(key) ||
        this.#patches.find(instance, key)
      )
        continue;
      const value = this.#relay(key, real.value as Method);
      const enumerable = Object.hasOwn(instance, key) && real.enumerable;
      const write = (): boolean =>
        Reflect.defineProperty(instance, key, { value, enumerable, writable: true, configurable: true });
      if (this.#patches.record(instance, key, value, write, true)) this.#relayedKeys.add(key);
    }
  }

  /**
   * Makes the instance's stand-in for a spy. The relay looks at the proxy on each call, so a spy is gone as soon as it
   * is restored.
   */
  #relay(key: string | symbol, original: Method): Method {
    const proxy = this.#proxy;
    const forwarder = this.#forwarder(key);
    return function (this: unknown, ...args) {
      const patch = Object.hasOwn(proxy, key) ? proxy[key] : forwarder;
      return Reflect.apply(
        typeof patch === 'function' && patch !== forwarder ? patch : original,
        this,
        args,
      ) as unknown;
    };
  }
}
