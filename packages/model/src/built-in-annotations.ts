import type { AnnotationKind } from './annotation.js';

/** What the decorators, the scanner and the rules all need to know about one of Sinter's own annotations. */
export interface BuiltInAnnotation {
  /** Set on the annotations of a kind that an application can declare too. */
  readonly kind?: AnnotationKind;
  /** Set on a scope whose beans are injected without a client proxy. */
  readonly pseudo?: true;
  /** The annotation says why the container calls or reads a member. Only callbacks may share a member. */
  readonly memberRole?: 'exclusive' | 'callback';
  /** On a class that is no bean the annotation does nothing, and Sinter warns of that. */
  readonly needsScope?: true;
  /** On a member that is no producer the annotation does nothing, and Sinter warns of that. */
  readonly needsProducer?: true;
}

/** The built-in annotations, by the names under which `sinter-di` exports them. */
export const BUILT_IN_ANNOTATIONS = {
  ApplicationScoped: { kind: 'scope' },
  RequestScoped: { kind: 'scope' },
  SessionScoped: { kind: 'scope' },
  ConversationScoped: { kind: 'scope' },
  Singleton: { kind: 'scope', pseudo: true },
  Dependent: { kind: 'scope', pseudo: true },
  Named: { kind: 'qualifier' },
  Default: { kind: 'qualifier' },
  Any: { kind: 'qualifier' },
  All: { kind: 'qualifier' },
  Initialized: { kind: 'qualifier' },
  BeforeDestroyed: { kind: 'qualifier' },
  Destroyed: { kind: 'qualifier' },
  ActivateRequestContext: { kind: 'interceptorBinding' },
  Produces: { memberRole: 'exclusive' },
  Disposes: { memberRole: 'exclusive' },
  Observes: { memberRole: 'exclusive' },
  ObservesAsync: { memberRole: 'exclusive' },
  PostConstruct: { memberRole: 'callback' },
  PreDestroy: { memberRole: 'callback' },
  AroundInvoke: { memberRole: 'callback' },
  AroundConstruct: { memberRole: 'callback' },
  Alternative: { needsScope: true, needsProducer: true },
  Reserve: { needsScope: true, needsProducer: true },
  IfEnv: { needsScope: true },
  AutoClose: { needsScope: true, needsProducer: true },
  Specializes: { needsScope: true },
  Eager: { needsScope: true, needsProducer: true },
  Unremovable: { needsProducer: true },
  Replaceable: { needsProducer: true },
  Typed: { needsProducer: true },
  Inject: {},
  Priority: {},
  Vetoed: {},
  CreatedWith: {},
  Interceptor: {},
  Decorator: {},
  Delegate: {},
  Extension: {},
  WithAnnotations: {},
} as const satisfies Record<string, BuiltInAnnotation>;

export type BuiltInAnnotationName = keyof typeof BUILT_IN_ANNOTATIONS;
