import { SinterError, type Annotation, type InterceptionFactory } from '#api';
import { createClientProxy, functionKindOf, type Lifetime, type Members, type ProxySource } from '#contexts';
import { readMembers } from '#loading';
import { Annotations, isObject, type InterceptorChain } from '#model';
import { InterceptorResolver } from '#resolution';
import type { LookupHost } from '../hosts.js';
import { Invocation, linksOf, type Chain } from './invocation.js';

/** The name under which the call of a function itself is intercepted. */
const CALL = '()';
const NONE: ReadonlySet<string> = new Set();
const resolvers = new WeakMap<LookupHost, InterceptorResolver>();

/** Puts interceptors around objects that the container did not construct. They are dependents of `lifetime`. */
export class ProductInterception implements InterceptionFactory {
  readonly #host: LookupHost;
  readonly #lifetime: Lifetime;

  constructor(host: LookupHost, lifetime: Lifetime) {
    this.#host = host;
    this.#lifetime = lifetime;
  }

  intercept<T extends object>(
    target: T,
    bindings: readonly Annotation<'interceptorBinding'>[],
    methods?: readonly string[],
  ): T {
    const host = this.#host;
    const { calls, bindings: present } = this.#chainFor(target, bindings, methods);
    const beans = [...new Set(calls.flatMap(({ interceptor }) => interceptor ?? []))];
    const interceptors = beans.map((bean) => host.live(bean).instance(this.#lifetime) as object);
    const links = linksOf(host, calls, beans);
    const binding: Chain['binding'] = (annotation) =>
      readMembers(host.translator, present, annotation, { type: () => undefined, member: CALL });

    const around: ProxySource['around'] = (key, method, receiver, args) => {
      const finish: Chain['finish'] = ({ parameters }) => {
        const result = Reflect.apply(method, receiver, parameters) as unknown;
        // A fluent call must not lead around the interceptors.
        return result === target ? wrapper : result;
      };
      const name = key ?? CALL;
      const isCovered =
        typeof name === 'string' && (methods ? methods.includes(name) : !(name in Object.prototype));
      const run = (): unknown =>
        Invocation.run(
          new Invocation(
            { method: String(name), links: isCovered ? links : [], bean: undefined, binding, finish },
            interceptors,
            target,
            args,
          ),
        );
      return isCovered && functionKindOf(method) === 'AsyncFunction'
        ? new Promise((resolve) => resolve(run()))
        : run();
    };
    const kind = typeof target === 'function' ? 'function' : Array.isArray(target) ? 'array' : 'object';
    const wrapper = createClientProxy(sourceAround(target as Members, new Set(methods), around), kind) as T;
    return wrapper;
  }

  #chainFor(
    target: object,
    bindings: readonly Annotation<'interceptorBinding'>[],
    methods: readonly string[] | undefined,
  ): InterceptorChain {
    const host = this.#host;
    if (!isObject(target) || !Array.isArray(bindings) || !Array.isArray(methods ?? []))
      throw new SinterError(
        'invalid-argument',
        "intercept() takes an object, a list of bindings, and optionally a list of methods.\nWrite intercept(client, [Retry], ['get']).",
      );
    const stray = methods?.find(
      (name) => typeof (name === CALL ? target : Reflect.get(target, name)) !== 'function',
    );
    if (stray !== undefined)
      throw new SinterError(
        'invalid-argument',
        `intercept() was given the method '${stray}', which the object does not have.\nCorrect the name.`,
      );
    let resolver = resolvers.get(host);
    if (!resolver)
      resolvers.set(host, (resolver = new InterceptorResolver(host.vocabulary, host.plan.wrappers, 64)));
    const written = bindings.map((each: Annotation) =>
      host.translator.referenceTo(each, 'interceptorBinding'),
    );
    const twice = written.find(({ id }, index) => written.findIndex((each) => each.id === id) < index);
    if (twice)
      throw new SinterError(
        'conflicting-bindings',
        `intercept() was given @${host.vocabulary.annotations.get(twice.id)?.label} twice.\nPass it once.`,
      );
    const chain = resolver.chain(Annotations.AroundInvoke, host.vocabulary.annotations.bindingsIn(written));
    const asyncCall = methods ? undefined : chain.calls.find((call) => call.async);
    if (!asyncCall) return chain;
    throw new SinterError(
      'async-interceptor',
      `${asyncCall.interceptor!.label}.${asyncCall.method} is async, and would make every method of the object return a promise.\n` +
        "Name those that do so already, as in intercept(client, [Retry], ['get']).",
    );
  }
}

function sourceAround(
  target: Members,
  methods: ReadonlySet<string>,
  around: ProxySource['around'],
): ProxySource {
  const instance = (): Members => target;
  const shape = { methods, properties: NONE, async: NONE, fields: NONE, open: true };
  return {
    label: 'The intercepted object',
    around,
    current: instance,
    currentIn: instance,
    peek: instance,
    pin: () => ({ instance: target, frame: null, inFrame: undefined }),
    isActive: () => true,
    isReachable: () => true,
    whenReady: (use) => Promise.resolve(use(target)),
    shape: () => shape,
    prototype: () => undefined,
  };
}
