import {
  Annotations,
  BUILT_IN_ANNOTATIONS,
  type BuiltInAnnotation,
  type BuiltInAnnotationName,
} from '#model';
import type { Key } from '../contracts/key.js';
import { createAnnotation, type AnnotationDefinition } from './annotation.js';
import type {
  Annotation,
  HasMembers,
  InterceptorBinding,
  Marker,
  OnBean,
  OnClass,
  OnField,
  OnMember,
  OnMethod,
  OnParameter,
  Qualifier,
  Scope,
} from './targets.js';

function builtIn<T>(label: BuiltInAnnotationName, details?: Pick<AnnotationDefinition, 'takesKeys'>): T {
  const { kind, pseudo }: BuiltInAnnotation = BUILT_IN_ANNOTATIONS[label];
  return createAnnotation({ label, id: Annotations[label], kind, pseudo, ...details });
}

type Flag<On> = Marker<Annotation & On>;

// `Inject(Order, 'Clock')` gives a decorator, but is also how `experimentalDecorators` types a bare `@Inject`
// on a static field, which must give `void`. Only `any` is both.
// oxlint-disable-next-line typescript/no-explicit-any
type ClassAndName = (type: Function, name: string) => any;

/**
 * One instance for the container, made on first use and injected through a client proxy.
 *
 * @example
 * ```ts
 * @ApplicationScoped
 * export class Checkout {
 *   constructor(private orders: Repository<Order>) {}
 * }
 * ```
 */
export const ApplicationScoped: Marker<Scope> = builtIn('ApplicationScoped');

/** One instance for the container, injected as itself. */
export const Singleton: Marker<Scope> = builtIn('Singleton');

/** A new instance for each injection point, destroyed with the bean that it was injected into. */
export const Dependent: Marker<Scope> = builtIn('Dependent');

/** One instance for each request, injected through a client proxy. */
export const RequestScoped: Marker<Scope> = builtIn('RequestScoped');

/** One instance for each session. `id` names its stored state; the default is its package and class name. */
export const SessionScoped: Marker<Scope> & ((options: { id: string }) => Scope) = builtIn('SessionScoped');

/** One instance for each conversation. `id` is as for {@link SessionScoped}. */
export const ConversationScoped: Marker<Scope> & ((options: { id: string }) => Scope) =
  builtIn('ConversationScoped');

/**
 * Marks a field, or an initializer method, for injection. A constructor needs no mark.
 * Keys supply the types that reflection cannot see: one for a field or parameter; on a class or a
 * method, one for each parameter.
 *
 * @example
 * ```ts
 * @Inject private clock!: Clock;
 * ```
 */
export const Inject: ClassAndName &
  Flag<OnMember & OnParameter> &
  ((key: Key<unknown>, ...keys: Key<unknown>[]) => OnBean & OnParameter) = builtIn('Inject', {
  takesKeys: true,
});

/**
 * Makes the value of a method, getter or field a bean. A key supplies the type where reflection cannot.
 *
 * @example
 * ```ts
 * @Produces @Singleton async pool(settings: Settings): Promise<Pool> { ... }
 * ```
 */
export const Produces: Flag<OnMember> & ((key: Key<unknown>) => OnMember) = builtIn('Produces', {
  takesKeys: true,
});

/**
 * Marks the method that cleans up what its class produced. The first parameter is the product.
 *
 * @example
 * ```ts
 * @Disposes async close(pool: Pool) { await pool.end(); }
 * ```
 */
export const Disposes: Flag<OnMethod> = builtIn('Disposes');

/** Runs after injection, before anyone sees the instance. It may be async. */
export const PostConstruct: Flag<OnMethod> = builtIn('PostConstruct');

/** Runs before the instance is discarded. It may be async. */
export const PreDestroy: Flag<OnMethod> = builtIn('PreDestroy');

/** Creates an application-scoped or singleton bean during boot. */
export const Eager: Flag<OnBean> = builtIn('Eager');

/** Keeps a bean that nothing is seen to use. */
export const Unremovable: Flag<OnBean> = builtIn('Unremovable');

/**
 * A bean that replaces the others of its types, once `@Priority` or the configuration enables it.
 *
 * @example
 * ```ts
 * @ApplicationScoped @Alternative @Priority(1)
 * export class FakeMailer implements Mailer { ... }
 * ```
 */
export const Alternative: Flag<OnBean> = builtIn('Alternative');

/**
 * A default, which yields to any other bean that matches. Among reserves, the highest `@Priority` wins.
 *
 * @example
 * ```ts
 * @ApplicationScoped @Reserve
 * export class ConsoleMailer implements Mailer { ... }
 * ```
 */
export const Reserve: Flag<OnBean> = builtIn('Reserve');

/**
 * Enables a bean, a producer or an observer only if a variable is set (`'NAME'`), has a value (`'NAME=value'`), or
 * does not (`'!NAME'`, `'!NAME=value'`). Of several conditions, all must hold.
 *
 * @example
 * ```ts
 * @ApplicationScoped @IfEnv('SMTP_URL')
 * export class SmtpMailer implements Mailer { ... }
 * ```
 */
export const IfEnv: Annotation & ((condition: string) => Annotation & OnBean) = builtIn('IfEnv');

/**
 * Injects an array of all the beans of its element type, from the highest `@Priority`.
 *
 * @example
 * ```ts
 * constructor(@All private plugins: Plugin[]) {}
 * ```
 */
export const All: Marker<Qualifier> = builtIn('All');

/**
 * Calls `Symbol.asyncDispose`, or else `Symbol.dispose`, of a bean or a product when it is destroyed.
 *
 * @example
 * ```ts
 * @Produces @Singleton @AutoClose async log(): Promise<FileHandle> { return open('app.log', 'a'); }
 * ```
 */
export const AutoClose: Flag<OnBean> = builtIn('AutoClose');

/**
 * Gives each call of a method a request context, unless the caller has one.
 *
 * @example
 * ```ts
 * @ActivateRequestContext async consume(message: Message) { ... }
 * ```
 */
export const ActivateRequestContext: Marker<InterceptorBinding> = builtIn('ActivateRequestContext');

/** Enables and ranks an alternative, interceptor or decorator; orders reserves, observers, `@All` and `Instance` iteration. */
export const Priority: Annotation & ((value: number) => Annotation & OnBean) = builtIn('Priority');

/** Replaces the bean that this class extends, and takes over its qualifiers and name. */
export const Specializes: Flag<OnClass> = builtIn('Specializes');

/** Keeps a class from being a bean. */
export const Vetoed: Flag<OnClass> = builtIn('Vetoed');

/** Gives a bean a name, or asks for one by name. The default comes from the class or member. */
export const Named: Marker<Qualifier> &
  HasMembers<{ value?: string }> &
  ((name: string | { value: string }) => Qualifier) = builtIn('Named');

/** The qualifier of beans, injection points and events that have no other. */
export const Default: Marker<Qualifier> = builtIn('Default');

/** The qualifier that every bean and event has. */
export const Any: Marker<Qualifier> = builtIn('Any');

/**
 * Restricts a bean to the listed types.
 *
 * @example
 * ```ts
 * @Singleton @Typed<[Reader]>() export class Store implements Reader, Writer { ... }
 * ```
 */
export const Typed: <_Types extends unknown[]>() => OnBean = builtIn('Typed');

/**
 * Has the container implement the factory type `F`. Constructor parameters that are named like `F`'s come
 * from the caller; the rest are injected. `method` picks one of several methods of `F`.
 *
 * @example
 * ```ts
 * export type WorkerFactory = (name: string) => Worker;
 * @CreatedWith<WorkerFactory>() export class Worker { constructor(name: string, clock: Clock) {} }
 * ```
 */
export const CreatedWith: <F>(method?: keyof F & string) => OnClass = builtIn('CreatedWith');

/** Lets `withReplacement` swap a singleton or dependent bean. Normal-scoped beans need no mark. */
export const Replaceable: Flag<OnBean> = builtIn('Replaceable');

/**
 * A class that wraps the methods which carry all its bindings.
 *
 * @example
 * ```ts
 * @Interceptor @Logged @Priority(100)
 * export class Logging { @AroundInvoke log(call: InvocationContext) { return call.proceed(); } }
 * ```
 */
export const Interceptor: Flag<OnClass> = builtIn('Interceptor');

/** The method of an interceptor, or of a bean itself, that wraps method calls. */
export const AroundInvoke: Flag<OnMethod> = builtIn('AroundInvoke');

/** The method of an interceptor that wraps the constructor. */
export const AroundConstruct: Flag<OnMethod> = builtIn('AroundConstruct');

/**
 * A class that implements some methods of a type on behalf of every bean of that type.
 *
 * @example
 * ```ts
 * @Decorator @Priority(10)
 * export class CachedPrices implements Partial<Prices> { @Inject @Delegate private next!: Prices; ... }
 * ```
 */
export const Decorator: Flag<OnClass> = builtIn('Decorator');

/** The injection point through which a decorator reaches what it decorates. */
export const Delegate: Flag<OnField & OnParameter> = builtIn('Delegate');

type Observing = Flag<OnMethod> & ((options: { ifExists?: boolean }) => OnMethod);

/**
 * Receives the events sent by `fire` whose type is that of the first parameter. With `ifExists`, only if
 * the bean has been created.
 *
 * @example
 * ```ts
 * @Observes ship(placed: OrderPlaced) { ... }
 * ```
 */
export const Observes: Observing = builtIn('Observes');

/** Like {@link Observes}, for events sent by `fireAsync`. */
export const ObservesAsync: Observing = builtIn('ObservesAsync');

type ContextQualifier = Annotation<'qualifier'> &
  HasMembers<{ value: Scope }> &
  ((scope: Scope) => Qualifier);

/**
 * Qualifies the event that says that a context has begun.
 *
 * @example
 * ```ts
 * @Observes @Initialized(RequestScoped) begin(event: ContextEvent) { ... }
 * ```
 */
export const Initialized: ContextQualifier = builtIn('Initialized');

/** Qualifies the event that says that a context is about to end. Its beans still work. */
export const BeforeDestroyed: ContextQualifier = builtIn('BeforeDestroyed');

/** Qualifies the event that says that a context's beans have been destroyed. */
export const Destroyed: ContextQualifier = builtIn('Destroyed');

/**
 * A class that observes the events of the boot. Afterwards it is a singleton bean. With `buildTime` it depends on source
 * alone: it runs only when a plan is made, and is no bean.
 *
 * @example
 * ```ts
 * @Extension export class NoFakes { @Observes check(event: ProcessAnnotatedType<Fake>) { event.veto(); } }
 * ```
 */
export const Extension: Flag<OnClass> & ((options: { buildTime: boolean }) => Annotation & OnClass) =
  builtIn('Extension');

/** Tells an extension's observer only of what has this annotation, or one of these. */
export const WithAnnotations: (annotations: Annotation | Annotation[]) => OnMethod =
  builtIn('WithAnnotations');
