export type Members = Record<PropertyKey, unknown>;

/** The members that a proxy knows without an instance. */
export interface ProxyShape {
  readonly methods: ReadonlySet<string>;
  readonly properties: ReadonlySet<string>;
  readonly async: ReadonlySet<string>;
  /** Instances may have further members. */
  readonly open: boolean;
}

/** What stands behind a client proxy. */
export interface ProxySource {
  readonly label: string;
  /** The instance, while it is the same for every caller. */
  readonly cached: Members | undefined;
  /** The caller's instance, created if need be. */
  current(): Members;
  /** The caller's instance if there is one. Creates nothing, and never throws. */
  peek(): Members | undefined;
  /** Whether `current` would succeed: the context is active, and nothing has to be waited for. */
  isReachable(): boolean;
  /** Calls an async method on an instance that may still have to be created. */
  callAsync(name: string, args: unknown[]): Promise<unknown>;
  shape(): ProxyShape;
  /** The prototype of the instances, as far as it is known without loading or creating anything. */
  prototype(): object | undefined;
}
