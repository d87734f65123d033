import type { Annotation } from '../annotations/targets.js';
import type { BeanInfo, Members } from './lookup.js';

/**
 * One intercepted call.
 *
 * @example
 * ```ts
 * @AroundInvoke async time(call: InvocationContext) {
 *   const start = performance.now();
 *   try { return await call.proceed(); } finally { report(call.method, performance.now() - start); }
 * }
 * ```
 */
export interface InvocationContext {
  /** In `@AroundConstruct` there is none until `proceed()` has returned. */
  readonly target: object;
  /** The bean that `target` is an instance of. Undefined for an object that is no bean. */
  readonly bean: BeanInfo | undefined;
  readonly method: string;
  /** Change or replace them before `proceed()`. */
  parameters: unknown[];
  /** Shared by all the interceptors of this call. */
  readonly data: Map<unknown, unknown>;
  /** The members of one of the method's bindings, or `undefined` if it lacks that one. */
  binding(annotation: Annotation<'interceptorBinding'>): Members;
  /** Runs the rest of the chain. It may be called again, as after a failure. */
  proceed(): unknown;
}

/**
 * Puts interceptors around an object that the container does not construct. A producer injects it.
 *
 * @example
 * ```ts
 * @Produces @Singleton http(factory: InterceptionFactory): AxiosInstance {
 *   return factory.intercept(axios.create(), [Retry({ times: 3 })], ['get', 'put']);
 * }
 * ```
 */
export interface InterceptionFactory {
  /**
   * Returns a wrapper whose calls pass through the interceptors of `bindings`. `methods` restricts that, and is
   * required for an async interceptor. `'()'` names the call of a function itself.
   */
  intercept<T extends object>(
    target: T,
    bindings: readonly Annotation<'interceptorBinding'>[],
    methods?: readonly ((keyof T & string) | '()')[],
  ): T;
}
