import type { AnnotatedType } from './annotated-type.js';
import type { Bean, Candidate, ClassBean, Observer, Requirement } from './bean.js';
import type { FrameworkPlan } from './framework.js';
import type { Table } from './table.js';

/** The beans that a resolver chooses from. Each part is made, or decoded, when it is first needed. */
export interface Catalogue {
  all(): readonly Candidate[];
  /** By the id of each of their types. */
  byType(): Table<readonly Candidate[]>;
  byName(): Table<readonly Candidate[]>;
}

/** The order in which beans use each other. */
export interface Ranking {
  /** By a bean's index: above that of every bean that it uses, apart from those in a cycle with it, which share it. */
  readonly ranks: readonly (number | undefined)[];
  /** By rank: whether its beans form a cycle. */
  readonly cyclic: readonly boolean[];
}

/** What every container needs of its plan at once. */
export interface Outline {
  /** The application's beans, without the built-in ones. */
  readonly counts: { readonly discovered: number; readonly removed: number };
  readonly eager: readonly Bean[];
  /** The beans that cannot be created synchronously, each with the dependency that is the reason. */
  readonly async: ReadonlyMap<Bean, Bean | undefined>;
  readonly observers: readonly Observer[];
  /** The events that injection points declare, if there are observers to preload. */
  readonly events: readonly Requirement[];
  /** The enabled interceptors and decorators, each outermost first. */
  readonly wrappers: readonly ClassBean[];
  readonly usesRequests: boolean;
  /** Some bean injects the container, and so could close it. */
  readonly injectsContainer: boolean;
  /** The classes that are needed, though a bundle was built without them. */
  readonly omitted: readonly AnnotatedType[];
  /** Set for a container that runs inside another framework's application. */
  readonly frameworkPlan: FrameworkPlan | undefined;
}

/**
 * An application's beans, resolved and validated: what planning makes, and what the runtime runs.
 * A stored plan decodes the result of each function at its first call.
 */
export interface Plan extends Outline {
  /** The beans that were kept. */
  beans(): readonly Bean[];
  disabled(): { readonly bean: Bean; readonly reason: string }[];
  ranking(): Ranking;
}
