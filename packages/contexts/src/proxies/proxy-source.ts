import type { Frame } from '../ambient.js';

/** An instance, seen as an object whose members can be read by any key. */
export type Members = Record<PropertyKey, unknown>;

/** The members that a proxy knows without an instance. */
export interface ProxyShape {
  readonly methods: ReadonlySet<string>;
  readonly properties: ReadonlySet<string>;
  readonly async: ReadonlySet<string>;
  /** These members are functions that each instance has of its own, such as arrow functions. */
  readonly fields: ReadonlySet<string>;
  /** If the shape is open, instances may have members that are not listed here. */
  readonly open: boolean;
}

/**
 * A pin is a proxy's cache of its instance, which generated code reads before it asks the source. The pin is made when
 * the instance exists and is seldom written again, so that V8 can take `instance` for a constant.
 */
export interface Pin {
  instance: Members | undefined;
  /**
   * `frame` is the last caller's innermost frame, or null, and `inFrame` is the instance that this caller got. One
   * request usually makes several calls in a row.
   */
  frame: Frame | undefined | null;
  inFrame: Members | undefined;
}

/** A source stands behind each client proxy, and finds the instance for each caller. */
export interface ProxySource {
  readonly label: string;
  /** Returns the proxy's cache, whose `instance` is set while all callers share one instance. */
  pin(): Pin;
  /** Returns the caller's instance, which is created if need be. */
  current(): Members;
  /** Does what `current` does, for a caller that has looked up its frames already. */
  currentIn(frames: Frame | undefined): Members;
  /** Returns the caller's instance if there is one. The call creates nothing, and never throws. */
  peek(): Members | undefined;
  /** Whether the caller's context has an instance, or could make one. */
  isActive(): boolean;
  /** Whether `current` would succeed: nothing has to be waited for, and no creation under way is in its way. */
  isReachable(): boolean;
  /** Calls `use` with the instance, after waiting for its async creation if need be. */
  whenReady(use: (instance: Members) => unknown): Promise<unknown>;
  shape(): ProxyShape;
  /**
   * Returns the prototype of the instances, as far as it is known without creating one. `mayLoad` allows loading their
   * class.
   */
  prototype(mayLoad: boolean): object | undefined;
  /**
   * A proxy that is there to intercept calls makes each one through this function. `key` is undefined where the proxy
   * itself is called.
   */
  readonly around?:
    | ((key: string | symbol | undefined, method: Function, receiver: unknown, args: unknown[]) => unknown)
    | undefined;
}
