import {
  Annotations,
  type AnnotatedType,
  type Bean,
  type ClassBean,
  type Decoration,
  type Interception,
} from '#model';
import { readBeanClass, type BeanClass } from '../definition/class-bean.js';
import { has } from '../definition/members.js';
import type { Workspace } from '../vocabulary.js';
import { checkBindings } from './binding-checks.js';
import { DecoratorResolver } from './decorators.js';
import { classBindings, InterceptorResolver, methodChains, type Intercepted } from './interceptors.js';

const A = Annotations;

/** Works out the interceptors and decorators of each bean. `wrappers` are the enabled ones, in their order of use. */
export function bindInterception(
  workspace: Workspace,
  beans: readonly Bean[],
  wrappers: readonly ClassBean[],
  cacheSize: number,
): void {
  let interceptors: InterceptorResolver | undefined;
  let decorators: DecoratorResolver | undefined;

  for (const bean of beans) {
    if (bean.kind !== 'class' || (bean.role !== 'bean' && bean.role !== 'assisted')) continue;
    const isBare =
      wrappers.length === 0 &&
      workspace.annotations.ofKind(bean.annotations, 'interceptorBinding').length === 0;
    if (isBare && !bean.type.members && !bean.type.superclass) continue;
    const beanClass = readBeanClass(workspace, bean.type);
    if (isBare && !wrapsItself(beanClass) && !hasBinding(workspace, beanClass)) continue;

    interceptors ??= new InterceptorResolver(workspace, wrappers, cacheSize);
    decorators ??= new DecoratorResolver(workspace, wrappers, cacheSize);
    const found = interceptionOf(workspace, interceptors, bean, beanClass, decorators.resolve(bean));
    if (!found) continue;
    bean.interception = found;
    bean.async ||= [...found.aroundConstruct.calls, ...found.postConstruct.calls].some((call) => call.async);
  }
}

/** Finds the interceptors of a class that is no bean. Such a class has no decorators. */
export function interceptionOfClass(
  workspace: Workspace,
  type: AnnotatedType,
  wrappers: readonly ClassBean[],
): Interception | undefined {
  const annotations = [
    ...(type.annotations ?? []),
    ...workspace.annotations.fromStereotypes(type.annotations),
  ];
  const subject = {
    label: type.name,
    type,
    annotations,
    file: type.file,
    line: type.line,
    column: type.column,
  };
  return interceptionOf(
    workspace,
    new InterceptorResolver(workspace, wrappers, 16),
    subject,
    readBeanClass(workspace, type),
    [],
  );
}

function wrapsItself({ members }: BeanClass): boolean {
  return members.some(({ member }) => has(member, A.AroundInvoke));
}

function hasBinding({ annotations }: Workspace, { lineage }: BeanClass): boolean {
  const isBound = (part: Pick<AnnotatedType, 'annotations'>): boolean =>
    annotations.ofKind(part.annotations, 'interceptorBinding').length > 0;
  return lineage.some(({ type }) => isBound(type) || type.members?.some(isBound));
}

function interceptionOf(
  workspace: Workspace,
  resolver: InterceptorResolver,
  subject: Intercepted,
  beanClass: BeanClass,
  decorations: readonly Decoration[],
): Interception | undefined {
  const bindings = classBindings(workspace, subject, beanClass);
  if (
    decorations.length === 0 &&
    bindings.length === 0 &&
    !hasBinding(workspace, beanClass) &&
    !wrapsItself(beanClass)
  )
    return undefined;

  const { methods, others } = methodChains(workspace, resolver, subject, beanClass, bindings);
  checkBindings(workspace, resolver, beanClass, bindings, methods);
  const aroundConstruct = resolver.chain(A.AroundConstruct, bindings);
  const postConstruct = resolver.chain(A.PostConstruct, bindings);
  const preDestroy = resolver.chain(A.PreDestroy, bindings);
  const calls = [aroundConstruct, postConstruct, preDestroy, ...methods.values(), others].flatMap(
    (chain) => chain.calls,
  );
  if (calls.length === 0 && decorations.length === 0) return undefined;
  const interceptors = [...new Set(calls.flatMap(({ interceptor }) => interceptor ?? []))];
  return { interceptors, methods, others, aroundConstruct, postConstruct, preDestroy, decorations };
}
