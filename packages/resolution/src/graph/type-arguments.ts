import { findInType, Types, type Bean, type Dependency, type TypeId } from '#model';
import type { BeanResolver } from '../resolvers/bean-resolver.js';
import { targetsOf, withElements, wrapped } from './edges.js';

/** The type arguments that a generic bean or producer may ask its `InjectionPoint` for the classes of. */
export function askedTypeArguments(beans: Iterable<Bean>, resolver: BeanResolver): Set<TypeId> {
  const asks = (bean: Bean): boolean =>
    bean.dependencies.some(({ type }) => type.id === Types.InjectionPoint) &&
    bean.types.some((type) => findInType(type, ({ variable }) => variable === true));
  const argumentsOf = (point: Dependency): TypeId[] =>
    point.type.args && targetsOf(point, resolver).some(asks)
      ? ((point.source === 'built-in' ? wrapped(point) : point).type.args ?? []).map(({ id }) => id)
      : [];
  return new Set([...beans].flatMap((bean) => withElements(bean.dependencies).flatMap(argumentsOf)));
}
