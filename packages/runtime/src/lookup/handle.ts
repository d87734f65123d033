import { SinterError, type BeanInfo, type Handle } from '#api';
import type { Held } from '../beans/live-bean.js';

/** How a handle gets at its instance, and gets rid of it. */
export interface HandleSource<T> {
  readonly label: string;
  describe(): BeanInfo<T> | undefined;
  create(): unknown;
  createAsync(): Promise<Held>;
  destroy(instance: unknown): Promise<void>;
}

export class LazyHandle<T> implements Handle<T> {
  readonly #source: HandleSource<T>;
  #held: Held | undefined;
  #pending: Promise<Held> | undefined;
  #destruction: Promise<void> | undefined;

  constructor(source: HandleSource<T>, held?: Held) {
    this.#source = source;
    this.#held = held;
  }

  get bean(): BeanInfo<T> | undefined {
    return this.#source.describe();
  }

  get(): T {
    this.#assertAlive();
    if (this.#pending && !this.#held) {
      throw new SinterError(
        'bean-not-ready',
        `${this.#source.label} is still being created for this handle.\nAwait its getAsync().`,
      );
    }
    return (this.#held ??= { instance: this.#source.create() }).instance as T;
  }

  async getAsync(): Promise<T> {
    this.#assertAlive();
    if (this.#held) return this.#held.instance as T;
    this.#pending ??= this.#source
      .createAsync()
      .then((held) => (this.#held = held))
      .finally(() => (this.#pending = undefined));
    return (await this.#pending).instance as T;
  }

  async destroy(): Promise<void> {
    if (this.#pending) await Promise.allSettled([this.#pending]);
    if (this.#destruction) return this.#destruction.catch(() => {});
    if (!this.#held) return;
    const { instance } = this.#held;
    this.#held = undefined;
    await (this.#destruction = this.#source.destroy(instance));
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.destroy();
  }

  #assertAlive(): void {
    if (!this.#destruction) return;
    throw new SinterError(
      'handle-destroyed',
      `This handle's ${this.#source.label} has been destroyed.\nGet a new handle.`,
    );
  }
}
