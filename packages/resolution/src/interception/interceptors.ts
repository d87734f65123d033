import {
  Annotations,
  findAnnotation,
  type AnnotationRef,
  type ClassBean,
  type Interception,
  type InterceptorCall,
  type InterceptorChain,
  type Location,
  type TypeId,
} from '#model';
import { readBeanClass, type BeanClass } from '../definition/class-bean.js';
import { requireReadable } from '../definition/dependency.js';
import { has, isInjected } from '../definition/members.js';
import { ResolutionCache } from '../resolvers/resolution-cache.js';
import type { Vocabulary, Workspace } from '../vocabulary.js';

const A = Annotations;

/** A class that may have interceptors. */
export type Intercepted = Pick<ClassBean, 'label' | 'type' | 'annotations'> & Location;

interface Interceptor {
  readonly bean: ClassBean;
  readonly members: BeanClass['members'];
  readonly bindingKeys: readonly string[];
}

/** The interceptor of `@ActivateRequestContext` is outermost, so that the other interceptors can use the request's beans. */
const REQUEST_ACTIVATION: InterceptorCall = {
  interceptor: undefined,
  owner: A.ActivateRequestContext,
  method: 'activate',
  async: false,
};

/** Finds the interceptors for a set of bindings. */
export class InterceptorResolver {
  readonly cache: ResolutionCache<readonly InterceptorCall[]>;
  readonly #vocabulary: Vocabulary;
  readonly #used = new Set<TypeId>([A.ActivateRequestContext]);
  readonly #interceptors: readonly Interceptor[];

  /** `wrappers` are the enabled ones, outermost first. */
  constructor(vocabulary: Vocabulary, wrappers: readonly ClassBean[], cacheSize: number) {
    this.#vocabulary = vocabulary;
    this.cache = new ResolutionCache(cacheSize);
    this.#interceptors = wrappers
      .filter(({ role }) => role === 'interceptor')
      .map((bean) => {
        const bindings = vocabulary.annotations.bindingsIn(bean.annotations);
        for (const { id } of bindings) this.#used.add(id);
        return {
          bean,
          members: readBeanClass(vocabulary, bean.type).members,
          bindingKeys: this.#keysOf(bindings),
        };
      });
  }

  /** Whether some interceptor has a binding of that type. */
  uses(binding: TypeId): boolean {
    return this.#used.has(binding);
  }

  /** The chain of the methods that have the annotation `kind`, such as `@AroundInvoke`. */
  chain(kind: TypeId, bindings: readonly AnnotationRef[]): InterceptorChain {
    if (bindings.length === 0) return { calls: [], bindings };
    const keys = this.#keysOf(bindings);
    const key = [kind, ...keys.sort()].join('\0');
    return { calls: this.cache.get(key) ?? this.cache.set(key, this.#match(kind, keys)), bindings };
  }

  #match(kind: TypeId, keys: readonly string[]): InterceptorCall[] {
    const calls = this.#interceptors
      .filter(({ bindingKeys }) => bindingKeys.length > 0 && bindingKeys.every((key) => keys.includes(key)))
      .flatMap(({ bean, members }) => callsOf(members, kind, bean));
    return kind === A.AroundInvoke && keys.includes(A.ActivateRequestContext)
      ? [REQUEST_ACTIVATION, ...calls]
      : calls;
  }

  #keysOf(bindings: readonly AnnotationRef[]): string[] {
    return bindings.map((binding) => this.#vocabulary.annotations.keyOf(binding));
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

/** The class's own bindings, then those that it inherits, then its stereotypes'. The nearest of a type counts. */
export function classBindings(
  workspace: Workspace,
  bean: Intercepted,
  { lineage }: BeanClass,
): AnnotationRef[] {
  const inherited = lineage.toReversed().flatMap(({ type }) => type.annotations ?? []);
  const bindings = workspace.annotations.bindingsIn([...inherited, ...bean.annotations]);
  for (const binding of bindings) requireReadable(workspace, binding, bean);
  return bindings;
}

/** The around-invoke chain of each declared function that has one, and the class's own for any others. */
export function methodChains(
  workspace: Workspace,
  resolver: InterceptorResolver,
  bean: Intercepted,
  { members }: BeanClass,
  ofClass: readonly AnnotationRef[],
): Pick<Interception, 'methods' | 'others'> {
  const methods = new Map<string, InterceptorChain>();
  const shape = workspace.types.shapeOf(bean.type.id);
  const own = callsOf(members, A.AroundInvoke, undefined);
  const chainOf = (bindings: readonly AnnotationRef[]): InterceptorChain => ({
    calls: [...resolver.chain(A.AroundInvoke, bindings).calls, ...own],
    bindings,
  });
  const computed = members.flatMap(({ ancestor, member: { name, annotations } }) =>
    ancestor.type.shape?.computedFields?.includes(name) &&
    workspace.annotations.bindingsIn(annotations).length > 0
      ? name
      : [],
  );
  for (const name of new Set([...shape.methods, ...computed])) {
    const found = members.find(({ member }) => member.name === name && !member.static);
    const member = found?.member;
    if (member && (has(member, A.AroundInvoke) || (member.kind === 'field' && isInjected(member)))) continue;
    const isCallback =
      member !== undefined &&
      (isInjected(member) || has(member, A.PostConstruct) || has(member, A.PreDestroy));
    const location = found ? { ...found.member, file: found.ancestor.type.file } : bean;
    const ofMethod = workspace.annotations.bindingsIn(member?.annotations);
    for (const binding of ofMethod) requireReadable(workspace, binding, location);
    // A private helper is no business method, unless it has a binding of its own or the container calls it as one.
    if (shape.private.has(name) && (!member || (isCallback && ofMethod.length === 0))) continue;
    const chain = chainOf([...ofMethod, ...ofClass.filter(({ id }) => !findAnnotation(ofMethod, id))]);
    if (chain.calls.length === 0) continue;
    methods.set(name, chain);
    const asyncCall = shape.async.has(name) ? undefined : chain.calls.find((call) => call.async);
    // Most callbacks are called by the container alone, which no interceptor sees.
    if (!asyncCall || (isCallback && ofMethod.length === 0)) continue;
    workspace.findings[isCallback ? 'warning' : 'problem'](
      'async-interceptor',
      `${(asyncCall.interceptor ?? bean).label}.${asyncCall.method} is async, and would make the synchronous ` +
        `${bean.label}.${name} return a promise.\nMake ${name} async, take the binding off it, or make the interceptor synchronous.`,
      location,
    );
  }
  return { methods, others: chainOf(ofClass) };
}
