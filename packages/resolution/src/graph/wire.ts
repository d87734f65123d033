import { Types, type Bean, type Dependency, type Requirement } from '#model';
import type { BeanResolver } from '../resolvers/bean-resolver.js';
import { Fit } from '../resolvers/matching.js';
import { elementOf, wrapped } from './edges.js';

/** What must resolve to exactly one bean for the injection point to work, if anything. */
export function requirementOf(dependency: Dependency): Requirement | undefined {
  if (dependency.source === 'bean') return dependency;
  return dependency.source === 'built-in' && dependency.type.id === Types.Provider
    ? wrapped(dependency)
    : undefined;
}

/** Sets `resolved`, if exactly one bean remains, or `elements`. Validation explains the rest. */
export function wire(dependency: Dependency, resolver: BeanResolver, owner?: Bean): void {
  dependency.bean = owner;
  if (dependency.source === 'all') return wireElements(dependency, resolver, owner);
  const requirement = requirementOf(dependency);
  if (!requirement) return;
  const { settled, fit } = resolver.resolve(requirement);
  const only = settled[0];
  // A bean that merely shares a supertype with its own optional point is not meant to fill it.
  const isItself = only === owner && dependency.optional && fit === Fit.implied;
  dependency.resolved = settled.length === 1 && !isItself && only!.kind !== 'removed' ? only : undefined;
}

/** A bean is left out of its own array, so that one of a type can stand for all the others. */
function wireElements(dependency: Dependency, resolver: BeanResolver, owner: Bean | undefined): void {
  const element = elementOf(dependency);
  const { elements: _, ...point } = dependency;
  dependency.elements = resolver
    .resolve(element)
    .listed.filter((bean): bean is Bean => bean.kind !== 'removed' && bean !== owner)
    .sort((a, b) => (b.priority ?? 0) - (a.priority ?? 0))
    .map((resolved) => ({ ...point, ...element, rest: false, source: 'bean', resolved }));
}
