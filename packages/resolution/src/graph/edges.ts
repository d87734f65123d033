import {
  Annotations,
  findInType,
  Types,
  type Bean,
  type Call,
  type Dependency,
  type Requirement,
  type TypeId,
  type TypeRef,
} from '#model';
import type { AnnotationTable } from '../annotation-table.js';
import { dependenciesOfPlan } from '../definition/injection-plan.js';
import { withAnyFurtherQualifier, type BeanResolver } from '../resolvers/bean-resolver.js';

/** One bean's need of another. Without `dependency`, the other declares, wraps or is made by it. */
export interface Edge {
  readonly to: Bean;
  readonly dependency?: Dependency;
}

/** What an `Instance<T>`, `Provider<T>` or `Event<T>` is about. */
export function wrapped({ type, qualifiers }: Requirement): Requirement {
  return { type: type.args![0]!, qualifiers };
}

/** What each element of an `@All` array is. */
export function elementOf({ type, qualifiers }: Dependency): Requirement {
  return withAnyFurtherQualifier({
    type: type.args![0]!,
    qualifiers: qualifiers.filter(({ id }) => id !== Annotations.All),
  });
}

/** The points, with those of its elements in the place of each `@All` array. */
export function withElements(dependencies: readonly Dependency[]): readonly Dependency[] {
  return dependencies.some(({ elements }) => elements)
    ? dependencies.flatMap((dependency) => dependency.elements ?? dependency)
    : dependencies;
}

/** Whether the bean gets the built-in type, itself or through a lookup. */
export function injects({ dependencies }: Bean, id: TypeId): boolean {
  return dependencies.some(
    ({ source, type }) => source === 'built-in' && findInType(type, (part) => part.id === id),
  );
}

/** The beans that an injection point can yield. */
export function targetsOf(dependency: Dependency, resolver: BeanResolver): readonly Bean[] {
  if (dependency.resolved) return [dependency.resolved];
  if (dependency.elements) return dependency.elements.map(({ resolved }) => resolved!);
  if (dependency.source !== 'built-in' || !isLookup(dependency.type)) return [];
  let inner = wrapped(dependency);
  if (dependency.type.id === Types.Provider && !isLookup(inner.type)) return [];
  while (isLookup(inner.type)) inner = wrapped(inner);
  const { matches } = resolver.resolve(withAnyFurtherQualifier(inner));
  return matches.filter((bean) => bean.kind !== 'removed');
}

function isLookup({ id, args }: TypeRef): boolean {
  return (id === Types.Instance || id === Types.Provider) && args !== undefined;
}

export function wrappersOf(bean: Bean): readonly Bean[] {
  if (bean.kind !== 'class' || !bean.interception) return [];
  const { interceptors, decorations } = bean.interception;
  return [...interceptors, ...decorations.map(({ decorator }) => decorator)];
}

function needsReceiver(call: Call | undefined): boolean {
  return call !== undefined && !call.static;
}

/** Every bean that `bean` may use at any time of its life. */
export function usedBy(bean: Bean, resolver: BeanResolver): Bean[] {
  const used: Bean[] = [];
  bean.dependencies.forEach((dependency) => {
    if (dependency.resolved) used.push(dependency.resolved);
    else for (const target of targetsOf(dependency, resolver)) used.push(target);
  });
  if (bean.kind === 'class' && bean.interception) used.push(...wrappersOf(bean));
  if (bean.kind === 'factory') used.push(...bean.methods.map(({ product }) => product));
  if (bean.kind === 'producer' && (needsReceiver(bean.producer) || needsReceiver(bean.disposer))) {
    used.push(bean.declaringBean);
  }
  return used;
}

/** The injection points that are filled to make an instance. */
export function creationDependencies(bean: Bean): readonly Dependency[] {
  if (bean.kind === 'class') return dependenciesOfPlan(bean);
  return bean.kind === 'producer' ? bean.producer.parameters : bean.dependencies;
}

/** The beans that must exist before `bean` can: those that it gets without a client proxy. */
export function creationEdges(bean: Bean, annotations: AnnotationTable): Edge[] {
  const edges: Edge[] = [];
  withElements(creationDependencies(bean)).forEach((dependency) => {
    const to = dependency.resolved;
    if (to && dependency.source === 'bean' && !annotations.isNormalScope(to.scope))
      edges.push({ to, dependency });
  });
  if (bean.kind === 'class' && bean.interception) for (const to of wrappersOf(bean)) edges.push({ to });
  if (bean.kind === 'producer' && needsReceiver(bean.producer)) edges.push({ to: bean.declaringBean });
  return edges;
}

/** Whether there is one instance for the whole container. */
export function isApplicationWide({ scope }: Bean): boolean {
  return scope === Annotations.ApplicationScoped || scope === Annotations.Singleton;
}

/** The events that the bean can send, as its injection points declare them. */
export function eventsSentBy(bean: Bean): Requirement[] {
  return bean.dependencies
    .filter(({ source, type }) => source === 'built-in' && type.id === Types.Event)
    .map(wrapped);
}
