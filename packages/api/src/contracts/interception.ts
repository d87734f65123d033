import type { Annotation } from '../annotations/targets.js';
import type { Members } from './lookup.js';

/**
 * One intercepted call.
 *
 * @example
 * @AroundInvoke async time(call: InvocationContext) {
 *   const start = performance.now();
 *   try { return await call.proceed(); } finally { report(call.method, performance.now() - start); }
 * }
 */
export interface InvocationContext {
  /** In `@AroundConstruct` there is none until `proceed()` has returned. */
  readonly target: object;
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
