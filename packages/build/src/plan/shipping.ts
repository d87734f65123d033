// Which beans a bundle holds: those that a boot could keep, whatever its variables and options choose.
import type { AnnotatedType, Bean, Candidate, Dependency, TypeId } from '#model';
import {
  askedTypeArguments,
  dependenciesOfPlan,
  elementOf,
  Findings,
  findRoots,
  planFor,
  reach,
  requirementOf,
  resolveBeans,
  staticPlanFor,
  targetsOf,
  usedBy,
  type BeanResolver,
} from '#resolution';
import type { Inspection } from '#boot';
import { hasConditionalObserver, observerNeeds } from './conditions.js';

export interface Shipping {
  /** Every bean, also those that are not enabled. */
  readonly all: readonly Bean[];
  readonly shipped: ReadonlySet<Bean>;
  /** The classes that are no beans, and that an injection point may be asked for. */
  readonly asked: readonly AnnotatedType[];
}

/** The inspection includes the `conditional` files. `program` has the files that the program evaluates by itself. */
export function findShipping(
  inspection: Inspection,
  program: ReadonlySet<string>,
  conditional: ReadonlySet<string>,
): Shipping {
  const { beans, disabled } = inspection.deployment.definitions;
  const all = [...beans, ...disabled.map(({ bean }) => bean)];
  // Enabling the dormant beans wires all beans anew, and the plan is still to be made from them as they are.
  const rewired = disabled.length > 0 ? all.flatMap((bean) => [bean, ...bean.dependencies]) : [];
  return restoringAfter(rewired, () => reachableBeans(inspection, program, conditional));
}

/** Runs `work`, and then gives each object the properties that it had before. */
function restoringAfter<Result>(objects: readonly object[], work: () => Result): Result {
  const copies = objects.map((object) => ({ ...object }));
  try {
    return work();
  } finally {
    objects.forEach((object, index) => {
      for (const key of Object.keys(object))
        if (!(key in copies[index]!)) Reflect.deleteProperty(object, key);
      Object.assign(object, copies[index]);
    });
  }
}

function reachableBeans(
  { deployment: asInspected, classes, modules, settings, inputs, frameworkPlan }: Inspection,
  program: ReadonlySet<string>,
  conditional: ReadonlySet<string>,
): Shipping {
  const { definitions, workspace: inspected, resolver: inspectedResolver } = asInspected;
  const { beans, disabled, others } = definitions;
  const dormant = disabled.map(({ bean }) => bean);
  const all = [...beans, ...dormant];
  const shipping = (shipped: Bean[], resolver: BeanResolver): Shipping => ({
    all,
    shipped: new Set(shipped),
    asked: [...askedTypeArguments(shipped, resolver)]
      .flatMap((id) => inspected.types.getClass(id) ?? [])
      .filter((type) => type.exportedAs !== false),
  });
  if (!settings['bootstrap.allowOptimizedCleanup']) return shipping(all, inspectedResolver);

  // With all enabled at once, an injection point leads to every bean that could fill it.
  const workspace = { ...inspected, findings: new Findings() };
  const deployment =
    dormant.length === 0
      ? { ...asInspected, workspace }
      : resolveBeans(
          workspace,
          { ...definitions, beans: all, disabled: [] },
          { ...inputs.enablement, cacheSize: settings['resolution.cacheSize'] },
        );
  const { resolver } = deployment;
  const rivals = (dependency: Dependency): Bean[] => {
    const requirement = dependency.source === 'all' ? elementOf(dependency) : requirementOf(dependency);
    return requirement ? resolver.resolve(requirement).matches.filter(isBean) : [];
  };
  const imported = new Set<TypeId>(classes.filter(({ file }) => program.has(file!)).map(({ id }) => id));
  const handled = new Set([
    ...imported,
    ...modules.flatMap(({ lookups = [] }) => lookups.map(({ id }) => id)),
  ]);
  const needsOf = (type: AnnotatedType): Dependency[] =>
    [staticPlanFor(workspace, type), planFor(workspace, type, handled.has(type.id))].flatMap(
      dependenciesOfPlan,
    );
  const roots = findRoots(deployment, {
    modules,
    classes: imported,
    excludeType: settings['bootstrap.unusedBeans.excludeType'],
    excludeAnnotation: settings['bootstrap.unusedBeans.excludeAnnotation'],
  });
  const starts = [
    ...roots.keys(),
    ...dormant,
    ...(frameworkPlan?.announced ?? []),
    ...[...(frameworkPlan?.consumers.values() ?? [])]
      .flat()
      .flatMap((point) => [...targetsOf(point, resolver), ...rivals(point)]),
    ...beans.filter((bean) => conditional.has(bean.file ?? '') || hasConditionalObserver(inspected, bean)),
    ...others
      .filter((type) => !type.abstract)
      .flatMap(needsOf)
      .flatMap(rivals),
  ];
  for (const bean of all)
    if (hasConditionalObserver(inspected, bean))
      starts.push(...observerNeeds(workspace, bean).flatMap(rivals));
  const reached = reach(starts, (bean) => [...usedBy(bean, resolver), ...bean.dependencies.flatMap(rivals)]);
  return shipping([...reached.keys()], resolver);
}

function isBean(candidate: Candidate): candidate is Bean {
  return candidate.kind !== 'removed';
}

export function declaringClass(bean: Bean): AnnotatedType | undefined {
  if (bean.kind === 'producer') return bean.declaringBean.type;
  return bean.kind === 'class' ? bean.type : undefined;
}
