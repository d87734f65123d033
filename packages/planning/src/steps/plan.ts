import type { BoundPlan, Supplied } from '#loading';
import {
  Annotations,
  classOfBean,
  isBuiltInBean,
  Types,
  type AnnotatedType,
  type Bean,
  type FrameworkPlan,
  type Plan,
  type Ranking,
} from '#model';
import {
  eventsSentBy,
  findAsyncBeans,
  has,
  injects,
  rankBeans,
  type BeanResolver,
  type Deployment,
} from '#resolution';
import type { Analysis } from '../analyse.js';
import { removeUnused } from './cleanup.js';

/** The plan of a valid application. Its unused beans are removed, so the analysis is of no use afterwards. */
export function toPlan({ deployment, supplied, kept, frameworkPlan }: Analysis, parent?: Plan): BoundPlan {
  removeUnused(deployment, kept);
  return planOf(deployment, supplied, kept, parent, frameworkPlan);
}

/** The part of a deployment that a container of the beans `kept` needs. It refers to nothing else of planning. */
export function planOf(
  { definitions, workspace, resolver, wrappers }: Deployment,
  supplied: Supplied,
  kept: readonly Bean[] = [...definitions.beans],
  parent?: Plan,
  frameworkPlan?: FrameworkPlan,
): BoundPlan {
  const { beans } = definitions;
  const isKept = kept.length < beans.length ? new Set(kept) : undefined;
  const observers = definitions.observers.filter(({ bean }) => isKept?.has(bean) ?? true);
  for (const bean of supplied.stepWrappers.keys())
    if (isKept?.has(bean) === false) supplied.stepWrappers.delete(bean);
  const plan: Plan = {
    ...lazyParts(kept, definitions.disabled, resolver, parent !== undefined),
    counts: {
      discovered: beans.filter((bean) => !isBuiltInBean(bean)).length,
      removed: isKept ? beans.filter((bean) => !isKept.has(bean) && !isBuiltInBean(bean)).length : 0,
    },
    eager: kept.filter((bean) => has(bean, Annotations.Eager)),
    async: findAsyncBeans(kept, workspace.annotations, parent && [...parent.async.keys()]),
    observers,
    events: observers.length > 0 ? kept.flatMap(eventsSentBy) : [],
    wrappers,
    usesRequests: kept.some((bean) => bean.scope === Annotations.RequestScoped && !isBuiltInBean(bean)),
    injectsContainer: kept.some((bean) => injects(bean, Types.Container)),
    omitted: [...new Set(kept.map(classOfBean).filter((type) => type?.omitted))] as AnnotatedType[],
    frameworkPlan,
  };
  return { plan, resolver, supplied };
}

/** This is a separate function so that the returned closures do not keep the removed beans in memory. */
function lazyParts(
  beans: readonly Bean[],
  disabled: ReturnType<Plan['disabled']>,
  resolver: BeanResolver,
  hasParent: boolean,
): Pick<Plan, 'beans' | 'disabled' | 'ranking'> {
  let ranking: Ranking | undefined;
  return {
    beans: () => beans,
    disabled: () => disabled,
    ranking: () => (ranking ??= rankBeans(beans, resolver, hasParent)),
  };
}
