import type { Patches } from './patches.js';
import type { Members } from './proxy-source.js';
import { descriptorIn, type Method } from './stand-ins.js';

/**
 * No trap sees what is defined on the proxy of a class, or deleted from it, and that is how spies come and go. So each
 * use of the proxy hands its own functions down to the instance, whose calls to itself then reach them too.
 */
export class OwnPatches {
  /** There may be a patch that generated code would not notice. Absent until then, so that V8 folds the test away. */
  declare suspect?: true;
  readonly #proxy: Members;
  readonly #patches: Patches;
  readonly #forwarder: (key: string | symbol) => Method;
  readonly #handedDown = new Set<string | symbol>();
  /** The getter that the proxy has for each field that was assigned a function. Its deletion undoes the assignment. */
  readonly #markers = new Map<string | symbol, unknown>();

  constructor(proxy: object, patches: Patches, forwarder: (key: string | symbol) => Method) {
    this.#proxy = proxy as Members;
    this.#patches = patches;
    this.#forwarder = forwarder;
  }

  noteAssignment(instance: Members, key: string | symbol, marker: PropertyDescriptor): void {
    if (typeof this.#patches.at(instance, key)?.original === 'function') {
      this.suspect = true;
      this.#markers.set(key, Reflect.get(marker, 'get'));
      Reflect.defineProperty(this.#proxy, key, marker);
    } else if (this.#markers.delete(key)) Reflect.deleteProperty(this.#proxy, key);
  }

  handDown(instance: Members): void {
    const proxy = this.#proxy;
    for (const keys of [this.#markers, this.#handedDown]) {
      for (const key of keys.keys()) {
        if (Object.hasOwn(proxy, key)) continue;
        keys.delete(key);
        this.#patches.undo(instance, key);
      }
    }
    for (const key of Reflect.ownKeys(proxy)) {
      const real = descriptorIn(instance, key);
      if (typeof real?.value !== 'function' || this.#markers.has(key) || this.#patches.at(instance, key))
        continue;
      const value = this.#relay(key, real.value as Method);
      const enumerable = Object.hasOwn(instance, key) && real.enumerable;
      const write = (): boolean =>
        Reflect.defineProperty(instance, key, { value, enumerable, writable: true, configurable: true });
      if (this.#patches.apply(instance, key, value, write, true)) this.#handedDown.add(key);
    }
  }

  /** It looks at the proxy on each call, so a spy is gone as soon as it is restored. */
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
