import { simpleName, Types, type Call, type Dependency, type InjectionPlan } from '#model';
import { inTurn, Lifetime, thenAlways, type FailureSink, type Step } from '#contexts';
import { wrapped } from '#resolution';
import type { Engine } from '../engine.js';
import { EventSender } from '../events/event-sender.js';
import { describePoint } from '../lookup/descriptions.js';
import { Lookup } from '../lookup/lookup.js';
import { callMember, writeMember } from './members.js';
import type { Creation } from './recipe.js';
import { SinterError } from '#api';

/** The value for one injection point. */
export function supply(
  engine: Engine,
  dependency: Dependency,
  { lifetime, point, given }: Creation,
): unknown {
  if (given?.has(dependency)) return given.get(dependency);
  if (dependency.source === 'bean')
    return dependency.resolved && engine.live(dependency.resolved).reference(lifetime, dependency);
  if (dependency.source !== 'built-in') return undefined;
  switch (dependency.type.id) {
    case Types.Event:
      return new EventSender(engine, wrapped(dependency));
    case Types.Provider:
      return dependency.resolved && new Lookup(engine, { ...dependency, ...wrapped(dependency) }, lifetime);
    case Types.Instance:
      return new Lookup(engine, { ...dependency, ...wrapped(dependency) }, lifetime);
    case Types.InjectionPoint:
      return point && describePoint(engine, point);
    case Types.BeanManager:
      return engine.beanManager;
    default:
      return engine.container;
  }
}

export function supplyAll(
  engine: Engine,
  dependencies: readonly Dependency[],
  creation: Creation,
): unknown[] {
  const values: unknown[] = [];
  for (const dependency of dependencies) {
    const value = supply(engine, dependency, creation);
    creation.lifetime.witness?.supplied(dependency, value);
    if (dependency.rest) values.push(...(value as unknown[]));
    else values.push(value);
  }
  return values;
}

/** The values of those dependencies that have to be waited for. They are created side by side. */
export async function supplyAsync(
  engine: Engine,
  dependencies: readonly Dependency[],
  lifetime: Lifetime,
  given: NonNullable<Creation['given']>,
): Promise<void> {
  await allSettledOrThrow(
    dependencies.map(async (dependency) => {
      const live = dependency.source === 'bean' && dependency.resolved && engine.live(dependency.resolved);
      if (!live || live.normal || given.has(dependency)) return;
      if (live.needsWaiting())
        given.set(dependency, (await live.referenceAsync(lifetime, dependency)).instance);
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

/** Fills fields and calls initializers. */
export function injectMembers(
  engine: Engine,
  plan: InjectionPlan,
  target: object,
  creation: Creation,
): Promise<void> | undefined {
  return inTurn(
    plan.injections.map((call): Step => () => {
      const values = supplyAll(engine, call.parameters, creation);
      if (call.kind === 'method') return resultOf(call, callMember(target, call, values));
      // An optional field that nothing satisfies keeps its initial value.
      if (values[0] !== undefined || call.parameters[0]?.resolved) writeMember(target, call, values[0]);
      return undefined;
    }),
  );
}

export function runPostConstruct(plan: InjectionPlan, target: object): Promise<void> | undefined {
  return inTurn(
    plan.postConstruct.map(
      (call): Step =>
        () =>
          resultOf(call, callMember(target, call, [])),
    ),
  );
}

export function runPreDestroy(plan: InjectionPlan, target: object, onFailure?: FailureSink): unknown {
  // With one callback there is no rest to carry on with, and its caller handles a failure.
  if (plan.preDestroy.length === 1) return callMember(target, plan.preDestroy[0]!, []);
  return inTurn(
    plan.preDestroy.map(
      (call): Step =>
        () =>
          callMember(target, call, []),
    ),
    onFailure,
  );
}

/** Gives `work` a request context if it could need one and has none. */
export function withRequestContext<R>(engine: Engine, work: () => R): R {
  return engine.scopes.usesRequests ? engine.scopes.request.ensure(engine.container, work) : work();
}

/** Runs `work` with a lifetime that ends with it. If `work` is async, so is the wait for that end. */
export function withTemporaryLifetime<R>(engine: Engine, work: (lifetime: Lifetime) => R): R {
  const lifetime = new Lifetime();
  return thenAlways(
    () => work(lifetime),
    () => {
      const ending = lifetime.end(engine.onError);
      engine.track(ending);
      return ending;
    },
  );
}
