import {
  Annotations,
  findAnnotation,
  type AnnotationRef,
  type ClassBean,
  type InterceptorCall,
  type InterceptorChain,
  type TypeId,
} from '#model';
import { readBeanClass, type BeanClass } from '../definition/class-bean.js';
import { requireReadable } from '../definition/dependency.js';
import { has, isInjected } from '../definition/members.js';
import { ResolutionCache } from '../resolvers/resolution-cache.js';
import type { Workspace } from '../vocabulary.js';

const A = Annotations;

interface Interceptor {
  readonly bean: ClassBean;
  readonly members: BeanClass['members'];
  readonly bindingKeys: readonly string[];
}

/** Finds the interceptors for a set of bindings. */
export class InterceptorResolver {
  readonly cache: ResolutionCache<readonly InterceptorCall[]>;
  readonly #workspace: Workspace;
  readonly #interceptors: readonly Interceptor[];

  /** `interceptors` are the enabled ones, outermost first. */
  constructor(workspace: Workspace, interceptors: readonly ClassBean[], cacheSize: number) {
    this.#workspace = workspace;
    this.cache = new ResolutionCache(cacheSize);
    this.#interceptors = interceptors.map((bean) => ({
      bean,
      members: readBeanClass(workspace, bean.type).members,
      bindingKeys: this.#keysOf(workspace.annotations.bindingsIn(bean.annotations)),
    }));
  }

  /** The chain of the methods that have the annotation `kind`, such as `@AroundInvoke`. */
  chain(kind: TypeId, bindings: readonly AnnotationRef[]): InterceptorChain {
    if (bindings.length === 0) return { calls: [], bindings };
    const keys = this.#keysOf(bindings);
    const key = [kind, ...keys.sort()].join('\0');
    return { calls: this.cache.get(key) ?? this.cache.set(key, this.#match(kind, keys)), bindings };
  }

  #match(kind: TypeId, keys: readonly string[]): InterceptorCall[] {
    return this.#interceptors
      .filter(({ bindingKeys }) => bindingKeys.length > 0 && bindingKeys.every((key) => keys.includes(key)))
      .flatMap(({ bean, members }) => callsOf(members, kind, bean));
  }

  #keysOf(bindings: readonly AnnotationRef[]): string[] {
    return bindings.map((binding) => this.#workspace.annotations.keyOf(binding));
  }
}

function callsOf(
  members: BeanClass['members'],
  kind: TypeId,
  interceptor: ClassBean | undefined,
): InterceptorCall[] {
  const isCallback = kind === A.PostConstruct || kind === A.PreDestroy;
  return members
    .filter(({ member }) => has(member, kind) && (!isCallback || member.parameters?.length))
    .map(({ ancestor, member }) => ({
      interceptor,
      owner: ancestor.type.id,
      method: member.name,
      async: member.async === true,
    }));
}

/** The class's own bindings, then those that it inherits, then its stereotypes'. The first of a type counts. */
export function classBindings(
  workspace: Workspace,
  bean: ClassBean,
  { lineage }: BeanClass,
): AnnotationRef[] {
  const inherited = lineage.toReversed().flatMap(({ type }) => type.annotations ?? []);
  const bindings = workspace.annotations.bindingsIn([...inherited, ...bean.annotations]);
  for (const binding of bindings) requireReadable(workspace, binding, bean);
  return bindings;
}

/** The around-invoke chain of each method that has one. */
export function methodChains(
  workspace: Workspace,
  resolver: InterceptorResolver,
  bean: ClassBean,
  { members }: BeanClass,
  ofClass: readonly AnnotationRef[],
): Map<string, InterceptorChain> {
  const chains = new Map<string, InterceptorChain>();
  const shape = workspace.types.shapeOf(bean.type.id);
  const own = callsOf(members, A.AroundInvoke, undefined);
  for (const name of shape.methods) {
    const found = members.find(({ member }) => member.name === name && !member.static);
    const member = found?.member;
    if (
      member &&
      (isInjected(member) || [A.PostConstruct, A.PreDestroy, A.AroundInvoke].some((id) => has(member, id)))
    )
      continue;
    const location = found ? { ...found.member, file: found.ancestor.type.file } : bean;
    const ofMethod = workspace.annotations.bindingsIn(member?.annotations);
    for (const binding of ofMethod) requireReadable(workspace, binding, location);
    // A private helper is no business method, unless it has a binding of its own or the container calls it.
    if (shape.private.has(name) && !member) continue;
    const bindings = [...ofMethod, ...ofClass.filter(({ id }) => !findAnnotation(ofMethod, id))];
    const calls = [...resolver.chain(A.AroundInvoke, bindings).calls, ...own];
    if (calls.length === 0) continue;
    chains.set(name, { calls, bindings });
    const asyncCall = shape.async.has(name) ? undefined : calls.find((call) => call.async);
    if (asyncCall) {
      workspace.findings.problem(
        'async-interceptor',
        `${(asyncCall.interceptor ?? bean).label}.${asyncCall.method} is async, and would make the synchronous ` +
          `${bean.label}.${name} return a promise.\nMake ${name} async, take the binding off it, or make the interceptor synchronous.`,
        location,
      );
    }
  }
  return chains;
}
