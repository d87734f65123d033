import { isThenable, type Destructor, type Lifetime } from '#contexts';
import type { Bean, Dependency, Requirement } from '#model';
import type { EventDescription } from '#resolution';

/** Where an instance is going: an injection point, or a lookup that may have one behind it. */
export type Point = Requirement & Partial<Pick<Dependency, 'owner' | 'member' | 'position' | 'bean'>>;

/** An event as it was sent, with the injection point of its sender if that has one. */
export type SentEvent = Point & EventDescription;

/** Values that are ready before a creation starts: a factory's arguments, and async dependencies. */
export type PreparedValues = Map<Dependency | Bean, unknown>;

export interface Creation {
  /** Receives the instance, and owns its dependents. */
  readonly lifetime: Lifetime;
  readonly point: Point | undefined;
  readonly prepared: PreparedValues | undefined;
  /** Set for the call of an observer. */
  readonly event?: SentEvent | undefined;
}

/** How one kind of bean is made. */
export interface Recipe {
  /** Puts the finished instance into the lifetime. Only a bean that is async may return a promise. */
  create(creation: Creation): PromiseLike<unknown> | undefined;
}

/** Holds `result`, or for an async bean what it resolves to. */
export function holdResult(
  bean: Bean,
  { lifetime }: Creation,
  result: unknown,
  destructor: Destructor | undefined,
): Promise<void> | undefined {
  const hold = (value: unknown): void => {
    const isSomething = value !== undefined && value !== null;
    if (isSomething) {
      lifetime.hooks?.made(value as object);
      lifetime.hooks?.initialize?.(value as object);
    }
    lifetime.hold(value, isSomething ? destructor : undefined);
  };
  if (bean.async && isThenable(result)) return Promise.resolve(result).then(hold);
  hold(result);
  return undefined;
}
