import type { AnnotatedType, Signature } from './annotated-type.js';
import type { AnnotationRef } from './annotation.js';
import type { ObserverFilter } from './observer-query.js';
import type { Location } from './problem.js';
import type { TypeId, TypeRef } from './type-ref.js';

/** A type and qualifiers to resolve. No qualifiers means `@Default`. */
export interface Requirement {
  readonly type: TypeRef;
  readonly qualifiers: readonly AnnotationRef[];
}

/** A field or parameter that the container fills. Each bean has its own, also of those that it inherits. */
export interface Dependency extends Requirement, Location {
  /** The class that declares it. */
  readonly owner: TypeId;
  /** The field's or method's name, or `constructor`. */
  readonly member: string;
  /** A parameter's name and place. */
  readonly name: string;
  readonly position: number | undefined;
  readonly optional: boolean;
  /** The point gets `null`, not `undefined`, if no bean matches. */
  readonly nullable: boolean;
  /** A rest parameter, over which its array is spread. */
  readonly rest: boolean;
  /**
   * What fills it: a bean; an array of all that match; a built-in such as `Event<T>`; the next object in a decorator chain; the
   * caller of an assisted factory; or nothing, because its declaration has a problem.
   */
  readonly source: 'bean' | 'all' | 'built-in' | 'delegate' | 'caller' | 'nothing';
  /** Set by resolution, unless it is optional and no bean matches. */
  resolved: Bean | undefined;
  /** Set by resolution for `@All`: a resolved point for each element of the array. */
  elements?: readonly Dependency[];
  /** The bean that it is a point of. Set by resolution. */
  bean: Bean | undefined;
}

/** A member that the container calls or reads. */
export interface Call extends Location {
  readonly owner: TypeId;
  readonly name: string;
  readonly kind: 'method' | 'field' | 'setter';
  readonly static: boolean;
  readonly async: boolean;
  /** The injected parameters: all but the subject of an observer or disposer. An injected field has one. */
  readonly parameters: readonly Dependency[];
}

/** How to fill and finish an object of a class. */
export interface InjectionPlan {
  readonly constructorParameters: readonly Dependency[];
  /** Fields and initializers, in the order of injection. */
  readonly injections: readonly Call[];
  readonly postConstruct: readonly Call[];
  readonly preDestroy: readonly Call[];
}

/** The plan for a class that is no bean. */
export interface UnmanagedPlan extends InjectionPlan {
  readonly type: AnnotatedType;
  readonly interception: Interception | undefined;
}

/** Which injection points of a class the container is asked to fill. */
export type InjectedParts = 'members' | 'constructor and members' | 'static members';

export interface BeanAttributes {
  types: readonly TypeRef[];
  /** With `@Any`, and `@Default` where it is implied. */
  qualifiers: readonly AnnotationRef[];
  scope: TypeId;
  name: string | undefined;
  alternative: boolean;
  /** A reserve yields to any other bean. */
  reserve: boolean;
  priority: number | undefined;
  /** The bean's own annotations, and those of its stereotypes. */
  annotations: readonly AnnotationRef[];
}

interface BeanBase extends BeanAttributes, Location {
  /** How messages name it: `Checkout`, `Databases.pool`. */
  readonly label: string;
  /** The bean's position among its container's beans. */
  index: number;
  /** The injection points of the bean, of its disposer and of its observers. All of them must resolve. */
  dependencies: readonly Dependency[];
  /** The bean's own creation has an asynchronous step, whatever its dependencies have. */
  async: boolean;
}

export interface ClassBean extends BeanBase, InjectionPlan {
  readonly kind: 'class';
  /** A `static` one is never created: it only holds static producers or observers. */
  readonly role: 'bean' | 'static' | 'assisted' | 'interceptor' | 'decorator' | 'extension';
  readonly type: AnnotatedType;
  /** The name of the base class whose scope alone makes it a bean. */
  readonly scopedBy: string | undefined;
  interception: Interception | undefined;
}

export interface ProducerBean extends BeanBase {
  readonly kind: 'producer';
  readonly declaringBean: ClassBean;
  readonly producer: Call;
  disposer: Call | undefined;
}

/** A bean that the program or an extension passed in. The runtime holds its functions. */
export interface SyntheticBeanData extends BeanBase {
  readonly kind: 'synthetic';
  /** Set on a bean that Sinter adds itself, such as `HttpRequest`. */
  readonly builtIn?: true;
  /**
   * Set, beside `builtIn`, on a stand-in for an object that a framework provides. The value is the adapter's own note
   * of how to find that object.
   */
  readonly fromFramework?: string;
}

/** One method of an assisted factory. */
export interface FactoryMethod {
  readonly signature: Signature;
  readonly product: ClassBean;
}

/** The container's implementation of the F in `@CreatedWith<F>()`. */
export interface FactoryBean extends BeanBase {
  readonly kind: 'factory';
  readonly methods: readonly FactoryMethod[];
}

export type Bean = ClassBean | ProducerBean | SyntheticBeanData | FactoryBean;

/** An interceptor's method. Without `interceptor`, it is the target's own `@AroundInvoke`, or a built-in one. */
export interface InterceptorCall {
  readonly interceptor: ClassBean | undefined;
  /** The class that declares the method, or the binding of a built-in interceptor. */
  readonly owner: TypeId;
  readonly method: string;
  readonly async: boolean;
}

export interface InterceptorChain {
  readonly calls: readonly InterceptorCall[];
  readonly bindings: readonly AnnotationRef[];
}

export interface Decoration {
  readonly decorator: ClassBean;
  /** The methods of the decorated type that it implements. */
  readonly methods: readonly string[];
  /** The decorated type's properties that it declares. Those that are accessors on both sides are decorated. */
  readonly properties: readonly string[];
}

export interface Interception {
  readonly interceptors: readonly ClassBean[];
  readonly methods: ReadonlyMap<string, InterceptorChain>;
  /** For the functions that the source does not show, such as a mixin's. */
  readonly others: InterceptorChain;
  readonly aroundConstruct: InterceptorChain;
  readonly postConstruct: InterceptorChain;
  readonly preDestroy: InterceptorChain;
  /** Outermost first. */
  readonly decorations: readonly Decoration[];
}

export interface Observer extends ObserverFilter {
  readonly bean: ClassBean;
  readonly call: Call;
  readonly qualifiers: readonly AnnotationRef[];
  readonly priority: number;
  /** Declared with `@ObservesAsync`. */
  readonly async: boolean;
  readonly ifExists: boolean;
}

/** What is left of a removed bean: enough to take part in resolution, and to say that it is gone. */
export interface Tombstone extends Omit<BeanAttributes, 'scope' | 'annotations'>, Location {
  readonly kind: 'removed';
  readonly label: string;
  readonly index: number;
}

export type Candidate = Bean | Tombstone;

/** Whether Sinter has added the bean itself, so that it does not count as one of the application's. */
export function isBuiltInBean(bean: Candidate): boolean {
  return bean.kind === 'synthetic' && bean.builtIn === true;
}

/** The class that has to be loaded before the bean can be created. */
export function classOfBean(bean: Bean): AnnotatedType | undefined {
  if (bean.kind === 'class') return bean.role === 'static' ? undefined : bean.type;
  return bean.kind === 'producer' ? bean.declaringBean.type : undefined;
}
