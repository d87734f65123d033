import { annotationUse, type Handle, type Instance, type Key, type Qualifier } from '#api';
import { formatType } from '#model';
import type { Creation, Point } from '../creation/recipe.js';
import type { LookupHost } from '../hosts.js';
import { LazyHandle } from './handle.js';

/** `Instance<T>` and `Provider<T>` of one of the container's own objects, such as the `BeanManager`. */
export class BuiltInLookup<T> implements Instance<T> {
  readonly #host: LookupHost;
  readonly #point: Point;
  readonly #creation: Creation;
  readonly #narrow: (point: Point) => Instance<never>;

  constructor(host: LookupHost, point: Point, creation: Creation, narrow: (point: Point) => Instance<never>) {
    // The point is the lookup's. What that has resolved to says nothing about a lookup inside it.
    const { type, qualifiers, owner, member, position, bean } = point;
    this.#host = host;
    this.#point = { type, qualifiers, owner, member, position, bean };
    this.#creation = creation;
    this.#narrow = narrow;
  }

  get(): T {
    this.#host.assertOpen(formatType(this.#point.type));
    return this.#host.builtIn(this.#point, this.#creation) as T;
  }

  async getAsync(): Promise<T> {
    return this.get();
  }

  getHandle(): Handle<T> {
    return new LazyHandle<T>({
      label: formatType(this.#point.type),
      describe: () => undefined,
      create: () => this.get(),
      createAsync: async () => ({ instance: this.get() }),
      destroy: () => this.destroy(),
    });
  }

  handles(): Handle<T>[] {
    return [this.getHandle()];
  }

  select<U extends T>(...args: (Key<U> | Qualifier)[]): Instance<U> {
    const added = this.#host.translator.qualifiersOf(
      args.filter((each) => annotationUse(each)) as Qualifier[],
    );
    return this.#narrow({ ...this.#point, qualifiers: [...this.#point.qualifiers, ...added] });
  }

  isUnsatisfied(): boolean {
    return false;
  }

  isAmbiguous(): boolean {
    return false;
  }

  /** These objects end with their container. */
  async destroy(): Promise<void> {}

  *[Symbol.iterator](): Iterator<T> {
    yield this.get();
  }

  async *[Symbol.asyncIterator](): AsyncIterator<T> {
    yield this.get();
  }
}
