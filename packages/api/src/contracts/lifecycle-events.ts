// The events of a boot, which only an `@Extension` can observe. They are classes so that reflection can
// see them in an extension that was not scanned.
import type { Annotation, Qualifier } from '../annotations/targets.js';
import type {
  BeanAttributesConfigurator,
  BeanAttributesView,
  InjectionPointConfigurator,
  InjectionTargetWrapper,
  ProducerWrapper,
  SyntheticObserver,
  TypeConfigurator,
} from './configurators.js';
import type { Context } from './contexts.js';
import type { Key } from './key.js';
import type { SyntheticBean } from './synthetic-bean.js';

abstract class BootEvent {
  /** Fails the boot, together with all other problems. Its place is that of the event's subject. */
  abstract addProblem(message: string, options?: { code?: string }): void;
}

/**
 * The first event.
 *
 * @example
 * ```ts
 * @Observes register(event: BeforeBeanDiscovery) { event.addAnnotatedType(EventEmitter).constructWith().add(Singleton); }
 * ```
 */
export abstract class BeforeBeanDiscovery extends BootEvent {
  /** Makes a class a bean, whether or not it was scanned or has a scope. Added again with other qualifiers, it makes another. */
  abstract addAnnotatedType<T>(type: Key<T>): TypeConfigurator<T>;
  /** Makes another library's decorator, given by its name or as `'package#name'`, count as a qualifier. */
  abstract addQualifier(
    decorator: Annotation<'qualifier'> | string,
    options?: { nonbinding?: string[] },
  ): void;
  /** The same for an interceptor binding. */
  abstract addInterceptorBinding(
    decorator: Annotation<'interceptorBinding'> | string,
    options?: { nonbinding?: string[] },
  ): void;
}

/**
 * Fired for each class that is to be a bean, and that is a `T`.
 *
 * @example
 * ```ts
 * @Observes mock(event: ProcessAnnotatedType<Service>) { event.type.add(Alternative); }
 * ```
 */
export abstract class ProcessAnnotatedType<T = unknown> extends BootEvent {
  abstract readonly type: TypeConfigurator<T>;
  abstract veto(): void;
}

/** Fired when all types have been processed. */
export abstract class AfterTypeDiscovery extends BootEvent {
  /** As in `BeforeBeanDiscovery`. */
  abstract addAnnotatedType<T>(type: Key<T>): TypeConfigurator<T>;
  /** Has the effect of an entry at the end of that list in the configuration. */
  abstract enable(list: 'alternatives' | 'interceptors' | 'decorators', type: Key<unknown>): void;
}

/** Fired for each injection point whose type is a `T`. */
export abstract class ProcessInjectionPoint<_T = unknown> extends BootEvent {
  abstract readonly point: InjectionPointConfigurator;
}

/** Fired for each class bean that is a `T`. */
export abstract class ProcessInjectionTarget<T = unknown> extends BootEvent {
  abstract readonly bean: BeanAttributesView;
  abstract wrap(wrapper: InjectionTargetWrapper<T>): void;
}

/** Fired for each producer whose product is a `T`. */
export abstract class ProcessProducer<T = unknown> extends BootEvent {
  abstract readonly bean: BeanAttributesView;
  abstract wrap(wrapper: ProducerWrapper<T>): void;
}

/** Fired for each enabled bean that is a `T`, while it can still be changed. */
export abstract class ProcessBeanAttributes<_T = unknown> extends BootEvent {
  abstract readonly bean: BeanAttributesConfigurator;
  /** Removes the bean, with its producers and observers. */
  abstract veto(): void;
}

/** Fired for each bean that is a `T`, as it finally is. */
export abstract class ProcessBean<_T = unknown> extends BootEvent {
  abstract readonly bean: BeanAttributesView;
}

/** Fired for each observer whose observed type is a `T`. */
export abstract class ProcessObserverMethod<_T = unknown> extends BootEvent {
  abstract readonly observer: {
    readonly declaringClass: string;
    readonly method: string;
    readonly type: string;
    readonly qualifiers: readonly Qualifier[];
    readonly priority: number;
    readonly async: boolean;
  };
  abstract setPriority(priority: number): void;
  abstract veto(): void;
}

/**
 * Fired when all beans have been processed, and before they are validated.
 *
 * @example
 * ```ts
 * @Observes add(event: AfterBeanDiscovery) { event.addBean({ types: ['Clock'], create: () => clock }); }
 * ```
 */
export abstract class AfterBeanDiscovery extends BootEvent {
  abstract addBean<T>(bean: SyntheticBean<T>): void;
  abstract addObserver<T>(observer: SyntheticObserver<T>): void;
  abstract addContext(context: Context): void;
}

/** Fired when no problem has been found, before the application starts. The `BeanManager` works from here on. */
export abstract class AfterDeploymentValidation extends BootEvent {}

/** Fired last, when all contexts have been destroyed. */
export abstract class BeforeShutdown {}
