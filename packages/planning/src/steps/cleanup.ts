import { declaredMembers, simpleName, type AnnotatedType, type Bean, type TypeId } from '#model';
import {
  catalogueOf,
  findRoots,
  isForeignInjection,
  reach,
  tombstoneOf,
  usedBy,
  type Deployment,
} from '#resolution';
import type { PlanningRequest } from '../request.js';

/** The beans that are kept for their own sake, each with the reason. */
export function rootsOf(
  deployment: Deployment,
  { modules, program, settings }: PlanningRequest,
  passedIn: readonly TypeId[],
): Map<Bean, string> {
  return findRoots(deployment, {
    modules,
    classes: new Set([...program.imported, ...passedIn]),
    excludeType: settings['bootstrap.unusedBeans.excludeType'],
    excludeAnnotation: settings['bootstrap.unusedBeans.excludeAnnotation'],
  });
}

/** What the roots lead to, in the order of discovery. */
export function beansInUse({ definitions, resolver }: Deployment, roots: Iterable<Bean>): Bean[] {
  const used = reach(roots, (bean) => usedBy(bean, resolver));
  return used.size === definitions.beans.length
    ? definitions.beans
    : definitions.beans.filter((bean) => used.has(bean));
}

/** Another library's decorator runs when its module is loaded, which that of a removed bean never is. */
export function warnOfLostDecorators({ definitions, workspace }: Deployment, kept: readonly Bean[]): void {
  if (kept.length === definitions.beans.length) return;
  const isKept = new Set(kept);
  for (const bean of definitions.beans) {
    if (bean.kind !== 'class' || !(bean.type.hasOtherDecorators ?? bean.type.superclass) || isKept.has(bean))
      continue;
    const decorator = workspace.types
      .lineage(bean.type)
      .flatMap(({ type }) => [...declaredMembers(type), type])
      .flatMap(({ decorators }) => decorators ?? [])
      .find((each) => !isForeignInjection(each));
    if (!decorator) continue;
    workspace.findings.warning(
      'removed-decorated-bean',
      `${bean.label} has @${simpleName(decorator.id)}, but was removed as unused, so that decorator never runs.\n` +
        'Add @Eager to have the bean created, @Unremovable to have it kept, or delete the class.',
      bean,
    );
  }
}

/** Leaves only a tombstone of each bean that is not kept, and only the name and supertypes of its class. */
export function removeUnused(
  { definitions, resolver, workspace, wrappers }: Deployment,
  kept: readonly Bean[],
): void {
  const { beans } = definitions;
  if (kept.length === beans.length) return;
  const { types, names } = workspace;
  const isKept = new Set(kept);
  resolver.reset(catalogueOf(beans.map((bean) => (isKept.has(bean) ? bean : tombstoneOf(bean)))));

  const unneeded = new Set<AnnotatedType>();
  for (const bean of beans) {
    if (isKept.has(bean)) continue;
    for (const type of bean.types) names.mention(type);
    // A child container may still bind an interceptor or decorator.
    // What an extension has changed could not be read again.
    if (bean.kind === 'class' && !wrappers.includes(bean) && !bean.type.asScanned) unneeded.add(bean.type);
  }
  // A removed bean's class may still hold a static producer, or be the base of a class that is in use.
  const subclasses = [...types.declarations()].filter(
    (type) => type.kind === 'class' && type.superclass && !unneeded.has(type),
  );
  for (const type of subclasses)
    for (const ancestor of types.lineage(type as AnnotatedType)) unneeded.delete(ancestor.type);
  for (const bean of kept) if (bean.kind === 'producer') unneeded.delete(bean.declaringBean.type);
  for (const { id, name, file, exportedAs, typeParameters, superclass, mixedWith, interfaces } of unneeded) {
    types.add({
      kind: 'class',
      id,
      name,
      file,
      exportedAs,
      typeParameters,
      superclass,
      mixedWith,
      interfaces,
      released: true,
    });
  }
}
