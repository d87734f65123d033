import { simpleName, type Call, type Dependency, type InjectionPlan } from '#model';
import { inTurn, Lifetime, thenAlways, type FailureSink, type Step } from '#contexts';
import { withElements } from '#resolution';
import type { CreationHost } from '../hosts.js';
import { callMember, readMember, writeMember } from '#loading';
import type { Creation } from './recipe.js';
import { SinterError } from '#api';

/** The value for one injection point. */
export function supply(host: CreationHost, dependency: Dependency, creation: Creation): unknown {
  const { lifetime, prepared } = creation;
  if (prepared?.has(dependency)) return prepared.get(dependency);
  if (dependency.source === 'bean')
    return dependency.resolved
      ? host.live(dependency.resolved).reference(lifetime, dependency)
      : dependency.nullable
        ? null
        : undefined;
  if (dependency.elements) return dependency.elements.map((element) => supply(host, element, creation));
  return dependency.source === 'built-in' ? host.builtIn(dependency, creation) : undefined;
}

export function supplyAll(
  host: CreationHost,
  dependencies: readonly Dependency[],
  creation: Creation,
): unknown[] {
  const values: unknown[] = [];
  for (const dependency of dependencies) {
    const value = supply(host, dependency, creation);
    creation.lifetime.hooks?.supplied(dependency, value);
    if (dependency.rest) values.push(...(value as unknown[]));
    else values.push(value);
  }
  return values;
}

/** The values of those dependencies that have to be waited for. They are created side by side. */
export async function supplyAsync(
  host: CreationHost,
  dependencies: readonly Dependency[],
  lifetime: Lifetime,
  prepared: NonNullable<Creation['prepared']>,
): Promise<void> {
  await allSettledOrThrow(
    withElements(dependencies).map(async (dependency) => {
      const live = dependency.source === 'bean' && dependency.resolved && host.live(dependency.resolved);
      if (!live || live.normal || prepared.has(dependency)) return;
      if (live.needsWaiting())
        prepared.set(dependency, (await live.referenceAsync(lifetime, dependency)).instance);
    }),
  );
}

/** Unlike `Promise.all`, it leaves nothing running that a cleanup would miss. */
export async function allSettledOrThrow(work: readonly Promise<unknown>[]): Promise<void> {
  const failure = (await Promise.allSettled(work)).find((result) => result.status === 'rejected');
  if (failure) throw failure.reason;
}

/** What to wait for after a call. The boot has planned for a promise only where the source declares one. */
export function resultOf(call: Call, result: unknown): unknown {
  if (call.async) return result;
  if (!(result instanceof Promise)) return undefined;
  // The instance is given up, so what becomes of this work is of no use to anyone.
  result.catch(() => {});
  throw new SinterError(
    'bean-not-ready',
    `${simpleName(call.owner)}.${call.name} returned a promise, but is not declared async, so no one would wait for it.\n` +
      'Write "async", or declare that it returns a Promise.',
  );
}

/** The initializer or lifecycle callback that the container is about to enter. */
let entering: readonly [target: object, name: string] | undefined;

function callBack(target: object, call: Call, args: unknown[]): unknown {
  entering = [target, call.name];
  try {
    return callMember(target, call, args);
  } finally {
    entering = undefined;
  }
}

/** For a wrapper of such a method. It answers yes once, so that the method's calls to itself count as the program's. */
export function isCalledByContainer(target: object, name: string): boolean {
  if (entering?.[0] !== target || entering[1] !== name) return false;
  entering = undefined;
  return true;
}

/** Fills fields and calls initializers. */
export function injectMembers(
  host: CreationHost,
  plan: InjectionPlan,
  target: object,
  creation: Creation,
): Promise<void> | undefined {
  return inTurn(
    plan.injections.map((call): Step => () => {
      const values = supplyAll(host, call.parameters, creation);
      if (call.kind === 'method') return resultOf(call, callBack(target, call, values));
      // An optional field that nothing satisfies keeps its initial value.
      const keeps =
        values[0] === undefined ||
        (values[0] === null && call.kind === 'field' && readMember(target, call) !== undefined);
      if (!keeps || call.parameters[0]?.resolved) writeMember(target, call, values[0]);
      return undefined;
    }),
  );
}

export function runPostConstruct(plan: InjectionPlan, target: object): Promise<void> | undefined {
  return inTurn(
    plan.postConstruct.map(
      (call): Step =>
        () =>
          resultOf(call, callBack(target, call, [])),
    ),
  );
}

export function runPreDestroy(plan: InjectionPlan, target: object, onFailure?: FailureSink): unknown {
  // With one callback there is no rest to carry on with, and its caller handles a failure.
  if (plan.preDestroy.length === 1) return callBack(target, plan.preDestroy[0]!, []);
  return inTurn(
    plan.preDestroy.map(
      (call): Step =>
        () =>
          callBack(target, call, []),
    ),
    onFailure,
  );
}

/** Gives `work` a request context if it could need one and has none. */
export function withRequestContext<R>(host: CreationHost, work: () => R): R {
  return host.scopes.usesRequests ? host.scopes.request.ensure(host.container, work) : work();
}

/** Runs `work` with a lifetime that ends with it. If `work` is async, so is the wait for that end. */
export function withTemporaryLifetime<R>(host: CreationHost, work: (lifetime: Lifetime) => R): R {
  const lifetime = new Lifetime();
  return thenAlways(
    () => work(lifetime),
    () => {
      const ending = lifetime.end(host.onError);
      host.track(ending);
      return ending;
    },
  );
}
