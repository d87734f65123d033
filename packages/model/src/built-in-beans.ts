/** What the rules need to know about a type that can be injected though the application has no bean of it. */
export interface BuiltInBean {
  /**
   * The `container` makes the value for each injection point, and the plan has no bean for it. A `server` attaches the
   * object to each of its requests, and the plan has a request-scoped bean for it.
   */
  readonly suppliedBy: 'container' | 'server';
  /** The type needs a type argument, and the qualifiers of an injection point apply to that argument. */
  readonly wrapsType?: true;
  /** Only an injection point can get the value. A lookup cannot. */
  readonly injectedOnly?: true;
  /** A bean that holds the value can look up any other bean. */
  readonly reachesAnyBean?: true;
}

/** The built-in beans, by the names under which `sinter-di` exports their types. */
export const BUILT_IN_BEANS = {
  Event: { suppliedBy: 'container', wrapsType: true },
  Instance: { suppliedBy: 'container', wrapsType: true },
  Provider: { suppliedBy: 'container', wrapsType: true },
  InjectionPoint: { suppliedBy: 'container' },
  EventMetadata: { suppliedBy: 'container', injectedOnly: true },
  InterceptionFactory: { suppliedBy: 'container' },
  BeanManager: { suppliedBy: 'container', reachesAnyBean: true },
  Container: { suppliedBy: 'container', reachesAnyBean: true },
  HttpRequest: { suppliedBy: 'server' },
  HttpSession: { suppliedBy: 'server' },
  Conversation: { suppliedBy: 'server' },
} as const satisfies Record<string, BuiltInBean>;

export type BuiltInBeanName = keyof typeof BUILT_IN_BEANS;

/** The names that one supplier answers for. Its code is typed by these, so it does not compile while it lacks one. */
export type SuppliedBy<Supplier extends BuiltInBean['suppliedBy']> = {
  [Name in BuiltInBeanName]: (typeof BUILT_IN_BEANS)[Name]['suppliedBy'] extends Supplier ? Name : never;
}[BuiltInBeanName];
