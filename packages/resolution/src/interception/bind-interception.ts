import { Annotations, type Bean, type ClassBean, type InterceptorChain } from '#model';
import { readBeanClass } from '../definition/class-bean.js';
import { inOrderOfUse, type Enablement } from '../definition/enablement.js';
import { has } from '../definition/members.js';
import type { Workspace } from '../vocabulary.js';
import { DecoratorResolver } from './decorators.js';
import { classBindings, InterceptorResolver, methodChains } from './interceptors.js';

const A = Annotations;

/**
 * Works out the interceptors and decorators of each bean. `wrappers` are all the enabled interceptors and
 * decorators, a parent container's included.
 */
export function bindInterception(
  workspace: Workspace,
  beans: readonly Bean[],
  wrappers: readonly ClassBean[],
  enablement: Enablement,
  cacheSize: number,
): void {
  const withRole = (role: 'interceptor' | 'decorator'): ClassBean[] =>
    inOrderOfUse(
      wrappers.filter((bean) => bean.role === role),
      enablement[`${role}s`],
    );
  let interceptors: InterceptorResolver | undefined;
  let decorators: DecoratorResolver | undefined;

  for (const bean of beans) {
    if (bean.kind !== 'class' || (bean.role !== 'bean' && bean.role !== 'assisted')) continue;
    if (wrappers.length === 0 && !bean.type.members && !bean.type.superclass) continue;
    const beanClass = readBeanClass(workspace, bean.type);
    const wrapsItself = beanClass.members.some(({ member }) => has(member, A.AroundInvoke));
    if (wrappers.length === 0 && !wrapsItself) continue;

    interceptors ??= new InterceptorResolver(workspace, withRole('interceptor'), cacheSize);
    decorators ??= new DecoratorResolver(workspace, withRole('decorator'), cacheSize);
    const decorations = decorators.resolve(bean);
    const bindings = classBindings(workspace, bean, beanClass);
    const hasBoundMethod = beanClass.members.some(
      ({ member }) => workspace.annotations.ofKind(member.annotations, 'interceptorBinding').length > 0,
    );
    if (decorations.length === 0 && bindings.length === 0 && !hasBoundMethod && !wrapsItself) continue;

    const methods = methodChains(workspace, interceptors, bean, beanClass, bindings);
    const aroundConstruct = interceptors.chain(A.AroundConstruct, bindings);
    const postConstruct = interceptors.chain(A.PostConstruct, bindings);
    const preDestroy = interceptors.chain(A.PreDestroy, bindings);
    const calls = [aroundConstruct, postConstruct, preDestroy, ...methods.values()].flatMap(callsIn);
    if (calls.length === 0 && decorations.length === 0) continue;
    const used = [...new Set(calls.flatMap(({ interceptor }) => interceptor ?? []))];
    bean.interception = {
      interceptors: used,
      methods,
      aroundConstruct,
      postConstruct,
      preDestroy,
      decorations,
    };
    bean.async ||= [...aroundConstruct.calls, ...postConstruct.calls].some((call) => call.async);
  }
}

function callsIn(chain: InterceptorChain): InterceptorChain['calls'] {
  return chain.calls;
}
