import type { Frame } from '../ambient.js';

export type Members = Record<PropertyKey, unknown>;

/** The members that a proxy knows without an instance. */
export interface ProxyShape {
  readonly methods: ReadonlySet<string>;
  readonly properties: ReadonlySet<string>;
  readonly async: ReadonlySet<string>;
  /** The functions that each instance has of its own. */
  readonly fields: ReadonlySet<string>;
  /** Instances may have further members. */
  readonly open: boolean;
}

/** Made when the instance exists and seldom written again, so that V8 can take `instance` for a constant. */
export interface Pin {
  instance: Members | undefined;
  /** The last caller's surroundings, and its instance. One request usually makes several calls in a row. */
  frame: Frame | undefined | null;
  inFrame: Members | undefined;
}

/** What stands behind a client proxy. */
export interface ProxySource {
  readonly label: string;
  /** Holds the instance while that is the same for every caller. */
  pin(): Pin;
  /** The caller's instance, created if need be. */
  current(): Members;
  /** The same for a caller with these frames. */
  currentIn(frames: Frame | undefined): Members;
  /** The caller's instance if there is one. Creates nothing, and never throws. */
  peek(): Members | undefined;
  /** Whether the caller's context has an instance, or could make one. */
  isActive(): boolean;
  /** Whether `current` would succeed: nothing has to be waited for, and no creation under way is in its way. */
  isReachable(): boolean;
  /** Uses an instance that may still have to be created. */
  whenReady(use: (instance: Members) => unknown): Promise<unknown>;
  shape(): ProxyShape;
  /** The prototype of the instances, as far as it is known without creating one. */
  prototype(mayLoad: boolean): object | undefined;
  /** Makes each call, if the proxy is there to intercept them. `key` is undefined for the call of a function itself. */
  readonly around?:
    | ((key: string | symbol | undefined, method: Function, receiver: unknown, args: unknown[]) => unknown)
    | undefined;
}
