import { annotationUse, type Handle, type Instance, type Key, type Qualifier } from '#api';
import type { Lifetime } from '#contexts';
import { formatType, type Candidate } from '#model';
import { hasType } from '#resolution';
import type { Engine } from '../engine.js';
import type { LiveBean } from '../injection/live-bean.js';
import type { Point } from '../injection/recipe.js';
import { describeBean } from './descriptions.js';
import { LazyHandle } from './handle.js';
import { destroyReference } from './ownership.js';
import { lookUp, lookUpAsync, requireKept, requireValid, resolveOne } from './resolve.js';

/** `Instance<T>` and `Provider<T>`. */
export class Lookup<T> implements Instance<T> {
  readonly #engine: Engine;
  readonly #point: Point;
  readonly #owner: Lifetime;
  #resolved: LiveBean | undefined;

  constructor(engine: Engine, point: Point, owner: Lifetime) {
    this.#engine = engine;
    this.#point = point;
    this.#owner = owner;
  }

  get(): T {
    return lookUp(this.#one(), this.#engine, this.#owner, this.#point) as T;
  }

  async getAsync(): Promise<T> {
    return (await lookUpAsync(this.#one(), this.#engine, this.#owner, this.#point)).instance as T;
  }

  getHandle(): Handle<T> {
    return this.#handleOf(this.#one());
  }

  handles(): Handle<T>[] {
    return this.#all().map((live) => this.#handleOf(live));
  }

  select<U extends T>(...args: (Key<U> | Qualifier)[]): Instance<U> {
    const { translator } = this.#engine.plan;
    const hasKey = args.length > 0 && !annotationUse(args[0]);
    const added = translator.qualifiersOf(args.slice(hasKey ? 1 : 0) as Qualifier[]);
    const type = hasKey ? translator.typeOf(args[0] as Key<U>) : this.#point.type;
    const point = { ...this.#point, type, qualifiers: [...this.#point.qualifiers, ...added] };
    return new Lookup<U>(this.#engine, hasKey ? this.#narrowed(point) : point, this.#owner);
  }

  isUnsatisfied(): boolean {
    return this.#settled().length === 0;
  }

  isAmbiguous(): boolean {
    return this.#settled().length > 1;
  }

  destroy(instance: T): Promise<void> {
    return destroyReference(this.#engine, this.#owner, instance);
  }

  *[Symbol.iterator](): Iterator<T> {
    for (const live of this.#all()) yield lookUp(live, this.#engine, this.#owner, this.#point) as T;
  }

  async *[Symbol.asyncIterator](): AsyncIterator<T> {
    for (const live of this.#all())
      yield (await lookUpAsync(live, this.#engine, this.#owner, this.#point)).instance as T;
  }

  /** A name may come from a message, so one that is no subtype must not reach some other bean. */
  #narrowed(point: Point): Point {
    const { vocabulary } = this.#engine.plan;
    const wider = this.#point.type;
    if (point.type.invalid !== undefined || wider.invalid !== undefined) return point;
    // Of a type that was not scanned, the supertypes are not known.
    if (!vocabulary.types.get(point.type.id) && !vocabulary.types.get(wider.id)) return point;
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

  #settled(): readonly Candidate[] {
    const point = this.#point;
    if (point.type.namesakes === 0) return [];
    return this.#engine.plan.resolver.resolve(requireValid(point)).settled;
  }

  #one(): LiveBean {
    if (this.#resolved && !this.#engine.closed) return this.#resolved;
    return (this.#resolved = resolveOne(this.#engine, requireValid(this.#point)));
  }

  #all(): LiveBean[] {
    this.#engine.assertOpen(formatType(requireValid(this.#point).type));
    return this.#settled().map((bean) => this.#engine.live(requireKept(bean)));
  }

  #handleOf(live: LiveBean): Handle<T> {
    const engine = this.#engine;
    return new LazyHandle<T>({
      label: live.label,
      describe: () => describeBean(engine, live.bean),
      create: () => (engine.assertOpen(live.label), lookUp(live, engine, this.#owner, this.#point)),
      createAsync: async () => (
        engine.assertOpen(live.label),
        lookUpAsync(live, engine, this.#owner, this.#point)
      ),
      destroy: async (instance) => (live.isAvailable() ? this.destroy(instance as T) : undefined),
    });
  }
}
