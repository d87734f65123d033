import { typeId, type TypeId } from './type-ref.js';

export const SINTER = 'sinter-di';

/** The id of something that `sinter-di`, or one of its subpaths, exports. */
export function builtInId(name: string): TypeId {
  return typeId(SINTER, '', name);
}

function builtIns<Name extends string>(...names: Name[]): Readonly<Record<Name, TypeId>> {
  return Object.fromEntries(names.map((name) => [name, builtInId(name)])) as Record<Name, TypeId>;
}

/** The ids of the annotations that `sinter-di` exports, by their names. */
export const Annotations = builtIns(
  'ApplicationScoped',
  'Singleton',
  'Dependent',
  'RequestScoped',
  'SessionScoped',
  'ConversationScoped',
  'Inject',
  'Produces',
  'Disposes',
  'PostConstruct',
  'PreDestroy',
  'Eager',
  'Unremovable',
  'Alternative',
  'Reserve',
  'IfEnv',
  'All',
  'AutoClose',
  'ActivateRequestContext',
  'Priority',
  'Specializes',
  'Vetoed',
  'Named',
  'Default',
  'Any',
  'Typed',
  'CreatedWith',
  'Replaceable',
  'Interceptor',
  'AroundInvoke',
  'AroundConstruct',
  'Decorator',
  'Delegate',
  'Observes',
  'ObservesAsync',
  'Initialized',
  'BeforeDestroyed',
  'Destroyed',
  'Extension',
  'WithAnnotations',
);

/** The ids of the types that the container provides or fires, by their names. */
export const Types = builtIns(
  'Event',
  'Instance',
  'Provider',
  'InjectionPoint',
  'EventMetadata',
  'BeanManager',
  'Container',
  'Startup',
  'Shutdown',
  'ContextEvent',
  'InvocationContext',
  'InterceptionFactory',
  'HttpRequest',
  'HttpSession',
  'Conversation',
);

/** The built-in beans whose objects a server attaches to its requests. */
export const WEB_TYPES: readonly TypeId[] = [Types.HttpRequest, Types.HttpSession, Types.Conversation];

/** The ids of the events that only extensions observe. */
export const LifecycleEvents = builtIns(
  'BeforeBeanDiscovery',
  'ProcessAnnotatedType',
  'AfterTypeDiscovery',
  'ProcessInjectionPoint',
  'ProcessInjectionTarget',
  'ProcessProducer',
  'ProcessBeanAttributes',
  'ProcessBean',
  'ProcessObserverMethod',
  'AfterBeanDiscovery',
  'AfterDeploymentValidation',
  'BeforeShutdown',
);
