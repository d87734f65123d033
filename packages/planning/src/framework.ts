// The extension point for a framework that runs a container inside its own application, as NestJS does.
import {
  appendTo,
  type Bean,
  type Dependency,
  type FrameworkName,
  type FrameworkPlan,
  type FrameworkUses,
  type SourceModule,
  type SyntheticBeanData,
} from '#model';
import type { Definitions, Deployment, Workspace } from '#resolution';

/** What an adapter tells the boot, and the tools, about its framework. */
export interface Framework {
  readonly name: FrameworkName;
  /** A hash of the adapter's code. A stored plan fits only the code that made it. */
  readonly build: string;
  /** Loads the adapter's planning code. A boot that has a stored plan never calls this. */
  loadPlanner(): FrameworkPlanner;
}

/** The steps that a framework adds to planning, in their order. Tools run them too, so they cannot load the framework. */
export interface FrameworkPlanner {
  /** How messages name the framework. */
  readonly title: string;
  /** Rewrites the classes that use the framework's decorators, before beans are defined. Returns whether it changed any. */
  adaptTypes(workspace: Workspace): boolean;
  /** Adds a bean with `fromFramework` for each object that the beans expect the framework to provide. */
  addStandIns(workspace: Workspace, definitions: Definitions, modules: readonly SourceModule[]): void;
  /** Finds what the framework takes from the resolved beans, and reports what is wrong with that. */
  findUses(deployment: Deployment): FrameworkUses;
  /** The beans that cleanup has to keep for the framework, each with the reason. */
  findRoots(deployment: Deployment, uses: FrameworkUses): [Bean, string][];
}

export function frameworkPlanOf(
  { title }: FrameworkPlanner,
  uses: FrameworkUses,
  kept: readonly Bean[],
): FrameworkPlan {
  const needs = new Map<SyntheticBeanData, Dependency[]>();
  for (const point of kept.flatMap(({ dependencies }) => dependencies))
    if (point.resolved?.kind === 'synthetic' && point.resolved.fromFramework)
      appendTo(needs, point.resolved, point);
  return { ...uses, title, needs };
}
