// What an extension reads and changes. All of it is plain data about source, and works only while the
// observer that received it is running.
import type { Annotation, Qualifier } from '../annotations/targets.js';
import type { Key, Selector } from './key.js';
import type { Members } from './lookup.js';

/** A class, a member or a parameter. */
export interface AnnotatedConfigurator {
  readonly name: string;
  /** The names of its annotations, and of other libraries' decorators on it. */
  readonly annotations: readonly string[];
  /** A string is the name of another library's decorator. */
  has(annotation: Annotation | string): boolean;
  /** The annotation's members, or `undefined` if it is absent. */
  get(annotation: Annotation | string): Members;
  /** Each takes the place of one of its kind that is there. A scope takes the place of any other. */
  add(...annotations: AnyAnnotation[]): this;
  remove(...annotations: Annotation[]): this;
}

/** An annotation as it would stand in source, such as `Alternative` or `Priority(10)`. */
export type AnyAnnotation = Annotation | ((target: never, detail: never, more: never) => void);

export interface ParameterConfigurator extends AnnotatedConfigurator {
  /** As it is written, such as `Repository<User>`. */
  readonly type: string | undefined;
}

export interface MemberConfigurator extends ParameterConfigurator {
  readonly kind: 'field' | 'method' | 'getter' | 'setter';
  readonly static: boolean;
  readonly parameters: readonly ParameterConfigurator[];
}

/**
 * A class.
 *
 * @example
 * ```ts
 * event.type.add(Alternative, Priority(10)).member('clock').add(Inject);
 * ```
 */
export interface TypeConfigurator<T = unknown> extends AnnotatedConfigurator {
  /** Relative to the project. Undefined for a class that was not scanned. */
  readonly file: string | undefined;
  readonly line: number | undefined;
  /** Itself, and all that it extends or implements. */
  readonly types: readonly string[];
  /** Inherited ones too. A change to one of those is a change to the base class. */
  readonly members: readonly MemberConfigurator[];
  /** The constructor's. */
  readonly parameters: readonly ParameterConfigurator[];
  /** Throws if there is none of that name. */
  member(name: string): MemberConfigurator;
  /** Says what to pass to the constructor of a class whose source Sinter has not read. */
  constructWith(...dependencies: Selector<unknown>[]): this;
  /** Imports the class's module. Nothing else here does. */
  load(): Promise<Function & { prototype: T }>;
}

/** An injection point, as an observer of `ProcessInjectionPoint` reads and changes it. */
export interface InjectionPointConfigurator {
  readonly declaringClass: string;
  readonly member: string;
  /** The field's or the parameter's. */
  readonly name: string;
  readonly type: string;
  readonly optional: boolean;
  readonly qualifiers: readonly Qualifier[];
  qualifier(annotation: Annotation<'qualifier'>): Members;
  setType(type: Key<unknown>): this;
  setOptional(optional: boolean): this;
  addQualifier(qualifier: Qualifier): this;
  removeQualifier(annotation: Annotation<'qualifier'>): this;
}

/** A bean's attributes. */
export interface BeanAttributesView {
  /** The class, or the class and member of a producer: `Checkout`, `Databases.pool`. */
  readonly label: string;
  readonly file: string | undefined;
  readonly line: number | undefined;
  readonly name: string | undefined;
  readonly scope: string;
  readonly types: readonly string[];
  readonly qualifiers: readonly Qualifier[];
  readonly alternative: boolean;
  readonly reserve: boolean;
  readonly priority: number | undefined;
  qualifier(annotation: Annotation<'qualifier'>): Members;
}

export interface BeanAttributesConfigurator extends BeanAttributesView {
  /** Sets its `@Named` qualifier too. */
  setName(name: string | undefined): this;
  setScope(scope: Annotation<'scope'>): this;
  /** Makes it an enabled alternative. */
  setAlternative(priority: number): this;
  addType(type: Key<unknown>): this;
  removeType(type: Key<unknown>): this;
  /** As in source, a bean with a qualifier other than `@Named` loses an implied `@Default`. */
  addQualifier(qualifier: Qualifier): this;
  removeQualifier(annotation: Annotation<'qualifier'>): this;
}

/** Stands around the steps in the life of a class bean. `next` returns a promise where the step is async. */
export interface InjectionTargetWrapper<T> {
  /** Around the constructor. */
  produce?(next: () => T): T;
  /** Around the injection of fields and initializers. */
  inject?(instance: T, next: () => void | Promise<void>): void | Promise<void>;
  postConstruct?(instance: T, next: () => void | Promise<void>): void | Promise<void>;
  preDestroy?(instance: T, next: () => void | Promise<void>): void | Promise<void>;
}

/** Stands around a producer and its disposer. For an async producer, `produce` gets and returns a promise. */
export interface ProducerWrapper<T> {
  produce?(next: () => T): T;
  dispose?(instance: T, next: () => void | Promise<void>): void | Promise<void>;
}

/** An observer that is described in code. */
export interface SyntheticObserver<T> {
  type: Key<T>;
  qualifiers?: Qualifier[];
  priority?: number;
  /** Whether it hears `fireAsync` instead of `fire`. */
  async?: boolean;
  notify(payload: T): void | Promise<void>;
}
