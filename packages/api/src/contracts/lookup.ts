import type { Annotation, Qualifier } from '../annotations/targets.js';
import type { Key } from './key.js';

/** An annotation's members by name. */
// Its callers know which annotation they asked for, and whether it can be absent.
// oxlint-disable-next-line typescript/no-explicit-any
export type Members = any;

/**
 * Gets a bean when it is needed. The boot checks that exactly one matches.
 *
 * @example
 * ```ts
 * constructor(private reports: Provider<ReportBuilder>) {}
 * ```
 */
export interface Provider<T> {
  get(): T;
  /** Like `get`, and also for a bean whose creation is async. */
  getAsync(): Promise<T>;
}

/**
 * Chooses among the beans of a type at run time. Iteration starts at the highest `@Priority`.
 *
 * @example
 * ```ts
 * constructor(@Any private processors: Instance<PaymentProcessor>) {}
 * pay(method: Method) { return this.processors.select(PayBy({ method })).get(); }
 * ```
 */
export interface Instance<T> extends Provider<T>, Iterable<T>, AsyncIterable<T> {
  getHandle(): Handle<T>;
  /** A handle for each match. None of them has created anything yet. */
  handles(): Handle<T>[];
  select(...qualifiers: Qualifier[]): Instance<T>;
  select<U extends T>(type: Key<U>, ...qualifiers: Qualifier[]): Instance<U>;
  isUnsatisfied(): boolean;
  isAmbiguous(): boolean;
  /** Destroys a dependent that came from here, or the current instance behind a client proxy. */
  destroy(instance: T): Promise<void>;
}

/**
 * One bean instance, created on first use and destroyed on request.
 *
 * @example
 * ```ts
 * await using worker = this.workers.getHandle();
 * worker.get().run();
 * ```
 */
export interface Handle<T> extends AsyncDisposable {
  /** Absent for an object that was made elsewhere. */
  readonly bean: BeanInfo<T> | undefined;
  get(): T;
  getAsync(): Promise<T>;
  destroy(): Promise<void>;
}

/**
 * Tells a dependent bean or producer where it is being injected.
 *
 * @example
 * ```ts
 * @Produces logger(point: InjectionPoint): Logger { return new Logger(point.declaringClass); }
 * ```
 */
export interface InjectionPoint {
  /** Empty for a lookup on the container. */
  readonly declaringClass: string;
  /** The bean that is being injected, which may be a subclass of `declaringClass`. Undefined if it is no bean. */
  readonly bean: BeanInfo | undefined;
  /** The field or method, or `constructor`. */
  readonly member: string;
  /** A parameter's place, from 0. Undefined for a field. */
  readonly position: number | undefined;
  /** The names of all the decorators on the field or parameter, other libraries' included. */
  readonly annotations: readonly string[];
  /** The members of one of those, or `undefined` if it is not there. Another library's is given by its name. */
  annotation(annotation: Annotation | string): Members;
  readonly type: string;
  /**
   * The class of each of the type's arguments, and `undefined` for an argument that is no class.
   *
   * @example
   * ```ts
   * @Produces repository<T extends ObjectLiteral>(point: InjectionPoint): Repository<T> {
   *   return this.source.getRepository(point.typeArguments[0]!);
   * }
   * ```
   */
  readonly typeArguments: readonly (Function | undefined)[];
  readonly qualifiers: readonly Qualifier[];
  /** The members of one of the point's qualifiers, or `undefined` if it lacks that one. */
  qualifier(annotation: Annotation<'qualifier'>): Members;
}

declare const instanceType: unique symbol;

/** What a bean is, without an instance of it. */
export interface BeanInfo<T = unknown> {
  readonly [instanceType]?: T;
  /** The class, or the class and member of a producer: `Checkout`, `Databases.pool`. */
  readonly label: string;
  /** Its `@Named` name. */
  readonly name: string | undefined;
  readonly types: readonly string[];
  readonly qualifiers: readonly Qualifier[];
  readonly scope: string;
  readonly alternative: boolean;
  readonly reserve: boolean;
  readonly priority: number | undefined;
  readonly file: string | undefined;
  readonly line: number | undefined;
  /** The members of one of the bean's qualifiers, or `undefined` if it lacks that one. */
  qualifier(annotation: Annotation<'qualifier'>): Members;
}
