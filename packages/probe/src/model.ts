import { basename, posix } from 'node:path';
import { inspect } from 'node:util';
import {
  Annotations,
  formatAnnotation,
  formatLocation,
  formatType,
  isBuiltInBean,
  simpleName,
  type Bean,
  type Requirement,
} from '#model';
import {
  describeDependency,
  reach,
  requirementOf,
  targetsOf,
  usedBy,
  wrappersOf,
  type BeanResolver,
} from '#resolution';
import { SETTING_KEYS, SETTINGS, type Inspection } from '#boot';
import type { BeanData, Link, Model } from './data.js';

export function formatRequirement({ type, qualifiers }: Requirement): string {
  return [...qualifiers.map(formatAnnotation), formatType(type)].join(' ');
}

/** Copies all that the page shows, since cleanup is about to release the unused beans. */
export function modelOf({ deployment, roots, kept, root, settings, origins }: Inspection): Model {
  const { definitions, resolver } = deployment;
  const isKept = new Set(kept);
  const previous = reach(roots.keys(), (bean) => usedBy(bean, resolver));
  const reasonFor = (bean: Bean): string | undefined => {
    if (!isKept.has(bean)) return 'nothing that is kept uses it';
    return previous.has(bean) ? roots.get(bean) : 'unused beans are not being removed';
  };
  const beans = definitions.beans.map((bean): BeanData => ({
    ...attributesOf(bean),
    ...linksOf(bean, resolver),
    id: bean.index,
    status: isKept.has(bean) ? 'kept' : 'removed',
    reason: reasonFor(bean),
    keptBy: previous.get(bean)?.index,
  }));
  for (const { bean, reason } of definitions.disabled) {
    beans.push({
      ...attributesOf(bean),
      id: beans.length,
      status: 'disabled',
      reason,
      keptBy: undefined,
      uses: [],
      otherPoints: [],
    });
  }
  return {
    name: root === undefined ? 'container' : basename(root),
    beans,
    observers: definitions.observers.map((observer) => ({
      bean: observer.bean.index,
      method: observer.call.name,
      event: formatRequirement(observer),
      async: observer.async,
      priority: observer.priority,
      place: formatLocation(observer.call),
    })),
    settings: SETTING_KEYS.map((key) => ({
      key,
      value: inspect(settings[key], { breakLength: Infinity, depth: 4 }),
      origin: origins[key],
      description: SETTINGS[key].description,
    })),
  };
}

function attributesOf(
  bean: Bean,
): Pick<BeanData, 'label' | 'kind' | 'scope' | 'types' | 'qualifiers' | 'priority' | 'place' | 'folder'> {
  const kind = isBuiltInBean(bean)
    ? 'built-in'
    : bean.kind === 'class' && bean.role !== 'bean'
      ? bean.role
      : bean.kind;
  return {
    label: bean.label,
    kind,
    scope: simpleName(bean.scope),
    types: bean.types.map(formatType),
    qualifiers: bean.qualifiers.filter(({ id }) => id !== Annotations.Any).map(formatAnnotation),
    priority: bean.priority,
    place: formatLocation(bean),
    folder: bean.file === undefined ? '(no source)' : posix.dirname(bean.file),
  };
}

function linksOf(bean: Bean, resolver: BeanResolver): Pick<BeanData, 'uses' | 'otherPoints'> {
  const uses: Link[] = [];
  const otherPoints: BeanData['otherPoints'][number][] = [];
  for (const dependency of bean.dependencies) {
    const via = describeDependency(dependency);
    const targets = targetsOf(dependency, resolver);
    for (const { index } of targets) uses.push({ bean: index, via });
    if (targets.length > 0) continue;
    const unresolved = requirementOf(dependency) !== undefined && !dependency.optional;
    otherPoints.push({ via, type: formatRequirement(dependency), unresolved });
  }
  for (const { index } of wrappersOf(bean)) uses.push({ bean: index, via: 'wrapper' });
  if (bean.kind === 'producer') uses.push({ bean: bean.declaringBean.index, via: 'declaring bean' });
  if (bean.kind === 'factory')
    for (const { product } of bean.methods) uses.push({ bean: product.index, via: 'product' });
  return { uses, otherPoints };
}
