// A framework, here, is one that has a container of its own, and runs a Sinter container inside its application.
import type { ClassBean, Dependency, SyntheticBeanData } from './bean.js';
import type { TypeId } from './type-ref.js';

/** The subpaths of `sinter-di` that hold an adapter for a framework. A source that imports one boots through it. */
export const FRAMEWORK_NAMES = ['nestjs'] as const;

export type FrameworkName = (typeof FRAMEWORK_NAMES)[number];

/** What a framework takes from the beans. */
export interface FrameworkUses {
  /** For each class that the framework may construct, the injection points that a bean could fill. */
  readonly consumers: ReadonlyMap<TypeId, readonly Dependency[]>;
  /** The beans that the framework has to know of, because they have its decorators or hooks. */
  readonly announced: readonly ClassBean[];
}

/** The part of a plan that says where the beans and a framework's objects meet. */
export interface FrameworkPlan extends FrameworkUses {
  /** How messages name the framework. */
  readonly title: string;
  /** The stand-ins for the framework's objects that the kept beans inject, each with the injection points that ask for it. */
  readonly needs: ReadonlyMap<SyntheticBeanData, readonly Dependency[]>;
}
