import { Types, type Dependency, type Requirement } from '#model';
import type { BeanResolver } from '../resolvers/bean-resolver.js';
import { wrapped } from './edges.js';

/** What must resolve to exactly one bean for the injection point to work, if anything. */
export function requirementOf(dependency: Dependency): Requirement | undefined {
  if (dependency.source === 'bean') return dependency;
  return dependency.source === 'built-in' && dependency.type.id === Types.Provider
    ? wrapped(dependency)
    : undefined;
}

/** Sets `resolved`, if exactly one bean remains. Validation explains the rest. */
export function wire(dependency: Dependency, resolver: BeanResolver): void {
  const requirement = requirementOf(dependency);
  if (!requirement) return;
  const { settled } = resolver.resolve(requirement);
  const only = settled[0];
  dependency.resolved = settled.length === 1 && only!.kind !== 'removed' ? only : undefined;
}
