// Which beans a bundle holds: those that a boot could keep, whatever its variables and options choose.
import type { AnnotatedType, Bean, Candidate, Dependency, TypeId } from '#model';
import {
  dependenciesOfPlan,
  Findings,
  findRoots,
  planFor,
  reach,
  requirementOf,
  resolveBeans,
  staticPlanFor,
  usedBy,
} from '#resolution';
import type { Analysis, Boot } from '#runtime';
import type { Project } from './project.js';

/** The files that the program evaluates by its own imports: from its entries, and from whatever boots it. */
export function programFiles(project: Project, entries: readonly string[]): Set<string> {
  const { discovery } = project;
  const booting = discovery.modules.filter(({ boots }) => boots).map(({ file }) => file);
  return importedBy(project, [...entries, ...booting, ...discovery.importersOf(booting).keys()]);
}

/** The files that are evaluated with `starts`, those included. */
export function importedBy({ discovery }: Project, starts: readonly string[]): Set<string> {
  const graph = discovery.importGraph();
  const files = new Set(starts);
  for (const file of files) for (const imported of graph.get(file) ?? []) files.add(imported);
  return files;
}

export interface Shipping {
  /** Every bean, also those that are not enabled. */
  readonly all: readonly Bean[];
  readonly shipped: ReadonlySet<Bean>;
}

/** `analysis` includes the `conditional` files. It is of no use afterwards, since its beans are wired anew. */
export function findShipping(
  { sources, settings, defined }: Boot & Analysis,
  program: ReadonlySet<string>,
  conditional: ReadonlySet<string>,
): Shipping {
  const { beans, disabled, others } = defined.definitions;
  const dormant = disabled.map(({ bean }) => bean);
  const all = [...beans, ...dormant];
  if (!settings['bootstrap.allowOptimizedCleanup']) return { all, shipped: new Set(all) };

  // With all enabled at once, an injection point leads to every bean that could fill it.
  const workspace = { ...sources.workspace, findings: new Findings() };
  const deployment = resolveBeans(
    workspace,
    { ...defined.definitions, beans: all, disabled: [] },
    { ...defined.given.enablement, cacheSize: settings['resolution.cacheSize'] },
  );
  const { resolver } = deployment;
  const rivals = (dependency: Dependency): Bean[] => {
    const requirement = requirementOf(dependency);
    return requirement ? resolver.resolve(requirement).matches.filter(isBean) : [];
  };
  const imported = new Set<TypeId>(
    sources.classes.filter(({ file }) => program.has(file!)).map(({ id }) => id),
  );
  const lookups = sources.modules.flatMap(({ file, lookups: types = [] }) =>
    types.map((type) => ({ type, file })),
  );
  const handled = new Set([...imported, ...lookups.map(({ type }) => type.id)]);
  const needsOf = (type: AnnotatedType): Dependency[] =>
    [staticPlanFor(workspace, type), planFor(workspace, type, handled.has(type.id))].flatMap(
      dependenciesOfPlan,
    );
  const roots = findRoots(deployment, {
    lookups,
    classes: imported,
    excludeType: settings['bootstrap.unusedBeans.excludeType'],
    excludeAnnotation: settings['bootstrap.unusedBeans.excludeAnnotation'],
  });
  const starts = [
    ...roots.keys(),
    ...dormant,
    ...beans.filter(({ file }) => conditional.has(file ?? '')),
    ...others
      .filter((type) => !type.abstract)
      .flatMap(needsOf)
      .flatMap(rivals),
  ];
  const reached = reach(starts, (bean) => [...usedBy(bean, resolver), ...bean.dependencies.flatMap(rivals)]);
  return { all, shipped: new Set(reached.keys()) };
}

function isBean(candidate: Candidate): candidate is Bean {
  return candidate.kind !== 'removed';
}

export function declaringClass(bean: Bean): AnnotatedType | undefined {
  if (bean.kind === 'producer') return bean.declaringBean.type;
  return bean.kind === 'class' ? bean.type : undefined;
}
