import type { BoundPlan } from '#loading';
import type { AnnotatedType, InjectedParts, UnmanagedPlan } from '#model';
import {
  dependenciesOfPlan,
  interceptionOfClass,
  knownClassesOf,
  planFor,
  staticPlanFor,
  validatePoints,
  wire,
  type Workspace,
} from '#resolution';

/** The resolved injection points of a class that is not a bean. What is wrong with them goes to the findings. */
export function planInjection(
  workspace: Workspace,
  { plan, resolver }: BoundPlan,
  type: AnnotatedType,
  parts: InjectedParts,
): UnmanagedPlan {
  const injection =
    parts === 'static members'
      ? staticPlanFor(workspace, type)
      : planFor(workspace, type, parts !== 'members');
  const dependencies = dependenciesOfPlan(injection);
  for (const dependency of dependencies) wire(dependency, resolver);
  validatePoints(workspace, resolver, () => knownClassesOf(plan, workspace), dependencies);
  const interception = parts === 'members' ? interceptionOfClass(workspace, type, plan.wrappers) : undefined;
  return { ...injection, type, interception };
}
