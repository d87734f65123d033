import { annotationUse, type Handle, type Instance, type Key, type Qualifier } from '#api';
import type { Lifetime } from '#contexts';
import { requireValid } from '#loading';
import { formatType, type Candidate } from '#model';
import { hasType, isBuiltInLookup } from '#resolution';
import type { LookupHost } from '../hosts.js';
import type { LiveBean } from '../beans/live-bean.js';
import type { Creation, Point } from '../creation/recipe.js';
import { BuiltInLookup } from './built-in-lookup.js';
import { describeBean } from '../descriptions.js';
import { LazyHandle } from './handle.js';
import { destroyReference } from './destruction.js';
import { lookUp, lookUpAsync, requireKept, resolveOne } from './resolve.js';

/** The `Instance<T>` or `Provider<T>` for a point. A bean of a built-in type comes before the container's own object. */
export function lookupOf<T>(host: LookupHost, point: Point, creation: Creation): Instance<T> {
  return isBuiltInLookup(point) && host.resolver.resolve(point).settled.length === 0
    ? new BuiltInLookup<T>(host, point, creation, (narrower) => lookupOf(host, narrower, creation))
    : new Lookup<T>(host, point, creation.lifetime);
}

class Lookup<T> implements Instance<T> {
  readonly #host: LookupHost;
  readonly #point: Point;
  readonly #owner: Lifetime;
  #resolved: LiveBean | undefined;

  constructor(host: LookupHost, point: Point, owner: Lifetime) {
    this.#host = host;
    this.#point = point;
    this.#owner = owner;
  }

  get(): T {
    return lookUp(this.#one(), this.#host, this.#owner, this.#point) as T;
  }

  async getAsync(): Promise<T> {
    return (await lookUpAsync(this.#one(), this.#host, this.#owner, this.#point)).instance as T;
  }

  getHandle(): Handle<T> {
    return this.#handleOf(this.#one());
  }

  handles(): Handle<T>[] {
    return this.#all().map((live) => this.#handleOf(live));
  }

  select<U extends T>(...args: (Key<U> | Qualifier)[]): Instance<U> {
    const { translator } = this.#host;
    const hasKey = args.length > 0 && !annotationUse(args[0]);
    const added = translator.qualifiersOf(args.slice(hasKey ? 1 : 0) as Qualifier[]);
    const type = hasKey ? translator.typeOf(args[0] as Key<U>) : this.#point.type;
    const point = { ...this.#point, type, qualifiers: [...this.#point.qualifiers, ...added] };
    return new Lookup<U>(this.#host, hasKey ? this.#narrowed(point) : point, this.#owner);
  }

  isUnsatisfied(): boolean {
    return this.#settled().length === 0;
  }

  isAmbiguous(): boolean {
    return this.#settled().length > 1;
  }

  destroy(instance: T): Promise<void> {
    return destroyReference(this.#host, this.#owner, instance);
  }

  *[Symbol.iterator](): Iterator<T> {
    for (const live of this.#all()) yield lookUp(live, this.#host, this.#owner, this.#point) as T;
  }

  async *[Symbol.asyncIterator](): AsyncIterator<T> {
    for (const live of this.#all())
      yield (await lookUpAsync(live, this.#host, this.#owner, this.#point)).instance as T;
  }

  /** A name may come from a message, so one that is no subtype must not reach some other bean. */
  #narrowed(point: Point): Point {
    const { vocabulary } = this.#host;
    const wider = this.#point.type;
    if (point.type.invalid !== undefined || wider.invalid !== undefined) return point;
    // Libraries often make one type a subtype of another without saying so.
    if ([point.type, wider].every(({ id }) => !vocabulary.types.get(id) || id.includes(':/'))) return point;
    const reflected = vocabulary.types.get(point.type.id)?.file === undefined && wider.id.startsWith(':#');
    if (reflected || hasType(vocabulary, { types: vocabulary.types.closure(point.type) }, wider))
      return point;
    const name = formatType(point.type);
    return {
      ...point,
      type: {
        id: name,
        namesakes: 0,
        invalid: `No type is both ${name} and ${formatType(wider)}: select() can only narrow a lookup.`,
      },
    };
  }

  #settled(part: 'settled' | 'listed' = 'settled'): readonly Candidate[] {
    const point = this.#point;
    if (point.type.namesakes === 0) return [];
    return this.#host.resolver.resolve(requireValid(point))[part];
  }

  #one(): LiveBean {
    if (this.#resolved && !this.#host.closed) return this.#resolved;
    return (this.#resolved = resolveOne(this.#host, requireValid(this.#point)));
  }

  #all(): LiveBean[] {
    this.#host.assertOpen(formatType(requireValid(this.#point).type));
    return this.#settled('listed').map((bean) => this.#host.live(requireKept(bean)));
  }

  #handleOf(live: LiveBean): Handle<T> {
    const host = this.#host;
    return new LazyHandle<T>({
      label: live.label,
      describe: () => describeBean(host, live.bean),
      create: () => (host.assertOpen(live.label), lookUp(live, host, this.#owner, this.#point)),
      createAsync: async () => (
        host.assertOpen(live.label),
        lookUpAsync(live, host, this.#owner, this.#point)
      ),
      destroy: async (instance) => (live.isAvailable() ? this.destroy(instance as T) : undefined),
    });
  }
}
