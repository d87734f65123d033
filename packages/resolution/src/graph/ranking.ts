import type { Bean, Ranking } from '#model';
import type { BeanResolver } from '../resolvers/bean-resolver.js';
import { components } from './components.js';
import { usedBy } from './edges.js';

/** A child container's beans may lead to its parent's, which are not ranked here. */
export function rankBeans(beans: readonly Bean[], resolver: BeanResolver, hasParent: boolean): Ranking {
  const own = hasParent ? new Set(beans) : undefined;
  const next = (bean: Bean): Bean[] =>
    own ? usedBy(bean, resolver).filter((to) => own.has(to)) : usedBy(bean, resolver);
  const ranks: number[] = [];
  const cyclic = components(beans, next).map((component, rank) => {
    for (const { index } of component) ranks[index] = rank;
    const first = component[0]!;
    return component.length > 1 || next(first).includes(first);
  });
  return { ranks, cyclic };
}
