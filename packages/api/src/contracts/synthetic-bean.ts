import type { Annotation, Qualifier } from '../annotations/targets.js';
import type { Key, Selector } from './key.js';

/**
 * A bean that is described in code.
 *
 * @example
 * ```ts
 * createContainer({ beans: [{ types: ['Clock'], scope: Singleton, create: () => systemClock }] });
 * ```
 */
export interface SyntheticBean<T> {
  types: Key<T>[];
  qualifiers?: Qualifier[];
  /** Default: `Dependent`. */
  scope?: Annotation<'scope'>;
  name?: string;
  /** An alternative that is passed in is enabled, and without a priority it beats those that have one. */
  alternative?: boolean;
  priority?: number;
  /** Validated, kept, and passed to `create` in order. */
  dependencies?: Selector<unknown>[];
  /** An `async` function is treated like an async producer. */
  // The parameters' types follow from `dependencies`, which may be strings.
  // oxlint-disable-next-line typescript/no-explicit-any
  create(...dependencies: any[]): T | Promise<T>;
  destroy?(instance: T): void | Promise<void>;
}
