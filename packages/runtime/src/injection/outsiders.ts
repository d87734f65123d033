// Injection into objects and classes that the container did not make.
import { SinterError, type Handle } from '#api';
import { collectingFailures, inTurn, Lifetime } from '#contexts';
import type { InjectionPlan } from '#model';
import {
  dependenciesOfPlan,
  Findings,
  isPlanAsync,
  planFor,
  staticPlanFor,
  validatePoints,
  wire,
} from '#resolution';
import { deploymentError } from '../boot/problem-report.js';
import type { Engine } from '../engine.js';
import { LazyHandle } from '../lookup/handle.js';
import { awaitedByClose } from '../lookup/ownership.js';
import { describeClasses } from '../lookup/resolve.js';
import { loadAhead } from './preparation.js';
import type { Creation, Given } from './recipe.js';
import { injectMembers, runPostConstruct, runPreDestroy, supplyAsync, withRequestContext } from './supply.js';

export type Coverage = 'members' | 'constructor and members' | 'static members';

const plans = new WeakMap<Engine, WeakMap<Function, InjectionPlan>>();

/** A class's injection points, resolved. Throws a `DeploymentError` with all that is wrong with them. */
export function resolvePlan(engine: Engine, type: Function, coverage: Coverage): InjectionPlan {
  const { vocabulary, resolver, translator, root } = engine.plan;
  const annotated = translator.annotatedType(type);
  const workspace = { ...vocabulary, findings: new Findings() };
  const plan =
    coverage === 'static members'
      ? staticPlanFor(workspace, annotated)
      : planFor(workspace, annotated, coverage !== 'members');
  const dependencies = dependenciesOfPlan(plan);
  for (const dependency of dependencies) wire(dependency, resolver);
  validatePoints(workspace, resolver, () => describeClasses(engine), dependencies);
  if (workspace.findings.problems.length > 0) throw deploymentError(workspace.findings.problems, root);
  return plan;
}

function planOf(engine: Engine, target: object): InjectionPlan {
  const type: unknown = (Object.getPrototypeOf(target ?? {}) as object | null)?.constructor;
  if (typeof type !== 'function' || type === Object || typeof target !== 'object') {
    throw new SinterError(
      'invalid-argument',
      'inject() needs an instance of a class, since the class says what to inject.\n' +
        'For parsed data, write inject(Object.assign(new Order(), data)).',
    );
  }
  engine.assertOpen(type.name);
  let known = plans.get(engine);
  if (!known) plans.set(engine, (known = new WeakMap()));
  let plan = known.get(type);
  if (!plan) known.set(type, (plan = resolvePlan(engine, type, 'members')));
  return plan;
}

function fill(
  engine: Engine,
  plan: InjectionPlan,
  target: object,
  creation: Creation,
): Promise<void> | undefined {
  return inTurn([
    () => injectMembers(engine, plan, target, creation),
    () => plan.postConstruct.length > 0 && withRequestContext(engine, () => runPostConstruct(plan, target)),
    () =>
      creation.lifetime.hold(
        target,
        plan.preDestroy.length > 0
          ? { destroy: (_, onFailure) => runPreDestroy(plan, target, onFailure) }
          : undefined,
      ),
  ]);
}

function handleOf<T extends object>(engine: Engine, target: T, lifetime: Lifetime): Handle<T> {
  const held = { instance: target };
  const destroy = (): Promise<void> =>
    awaitedByClose(
      engine,
      collectingFailures((onFailure) => lifetime.end(onFailure)),
    );
  return new LazyHandle<T>(
    {
      label: target.constructor.name,
      describe: () => undefined,
      create: () => target,
      createAsync: () => Promise.resolve(held),
      destroy,
    },
    held,
  );
}

export function injectObject<T extends object>(engine: Engine, target: T): Handle<T> {
  const plan = planOf(engine, target);
  if (isPlanAsync(plan)) {
    throw new SinterError(
      'bean-not-ready',
      `${target.constructor.name} has an async initializer or @PostConstruct.\nUse injectAsync().`,
    );
  }
  const lifetime = new Lifetime(engine.lifetime);
  try {
    void fill(engine, plan, target, { lifetime, point: undefined, given: undefined });
  } catch (error) {
    engine.track(lifetime.end(engine.onError));
    throw error;
  }
  return handleOf(engine, target, lifetime);
}

export async function fillAsync(engine: Engine, plan: InjectionPlan, target: object): Promise<Lifetime> {
  const lifetime = new Lifetime(engine.lifetime);
  const given: Given = new Map();
  try {
    const dependencies = dependenciesOfPlan(plan);
    for (const { resolved, source } of dependencies) {
      if (resolved && source === 'bean' && !engine.live(resolved).normal) await loadAhead(engine, resolved);
    }
    await supplyAsync(engine, dependencies, lifetime, given);
    await fill(engine, plan, target, { lifetime, point: undefined, given });
  } catch (error) {
    await lifetime.end(engine.onError);
    throw error;
  }
  return lifetime;
}

export async function injectObjectAsync<T extends object>(engine: Engine, target: T): Promise<Handle<T>> {
  return handleOf(engine, target, await fillAsync(engine, planOf(engine, target), target));
}
