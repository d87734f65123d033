// Injection into objects and classes that the container did not make.
import { SinterError, type Handle } from '#api';
import { collectingFailures, inTurn, Lifetime } from '#contexts';
import { problem, type InjectionPlan } from '#model';
import { withElements, dependenciesOfPlan, isPlanAsync } from '#resolution';
import type { LookupHost } from '../hosts.js';
import { LazyHandle } from './handle.js';
import { awaitedByClose } from './destruction.js';
import { loadAhead } from '../creation/preparation.js';
import type { Creation, PreparedValues } from '../creation/recipe.js';
import {
  injectMembers,
  runPostConstruct,
  runPreDestroy,
  supplyAsync,
  withRequestContext,
} from '../creation/supply.js';

const plans = new WeakMap<LookupHost, WeakMap<Function, InjectionPlan>>();

function planOf(host: LookupHost, target: object): InjectionPlan {
  const type: unknown = (Object.getPrototypeOf(target ?? {}) as object | null)?.constructor;
  if (typeof type !== 'function' || type === Object || typeof target !== 'object') {
    throw new SinterError(
      'invalid-argument',
      'inject() needs an instance of a class, since the class says what to inject.\n' +
        'For parsed data, write inject(Object.assign(new Order(), data)).',
    );
  }
  host.assertOpen(type.name);
  let known = plans.get(host);
  if (!known) plans.set(host, (known = new WeakMap()));
  if (known.has(type)) return known.get(type)!;
  const plan = host.planInjection(type, 'members');
  known.set(type, plan);
  if (plan.interception?.interceptors.length) {
    const message = `${type.name} has bindings, but inject() only fills an object, and does not intercept it.\nMake it a bean, or use beanManager.createInjectionTarget().`;
    host.loader.onWarning(problem('not-intercepted', message, plan.type));
  }
  return plan;
}

function fill(
  host: LookupHost,
  plan: InjectionPlan,
  target: object,
  creation: Creation,
): Promise<void> | undefined {
  return inTurn([
    () => injectMembers(host, plan, target, creation),
    () => plan.postConstruct.length > 0 && withRequestContext(host, () => runPostConstruct(plan, target)),
    () =>
      creation.lifetime.hold(
        target,
        plan.preDestroy.length > 0
          ? {
              label: target.constructor.name,
              destroy: (_, onFailure) => runPreDestroy(plan, target, onFailure),
            }
          : undefined,
      ),
  ]);
}

function handleOf<T extends object>(host: LookupHost, target: T, lifetime: Lifetime): Handle<T> {
  const held = { instance: target };
  const destroy = (): Promise<void> =>
    awaitedByClose(
      host,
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

export function injectObject<T extends object>(host: LookupHost, target: T): Handle<T> {
  const plan = planOf(host, target);
  if (isPlanAsync(plan)) {
    throw new SinterError(
      'bean-not-ready',
      `${target.constructor.name} has an async initializer or @PostConstruct.\nUse injectAsync().`,
    );
  }
  const lifetime = new Lifetime(host.lifetime);
  try {
    void fill(host, plan, target, { lifetime, point: undefined, prepared: undefined });
  } catch (error) {
    host.track(lifetime.end(host.onError));
    throw error;
  }
  return handleOf(host, target, lifetime);
}

export async function fillAsync(host: LookupHost, plan: InjectionPlan, target: object): Promise<Lifetime> {
  const lifetime = new Lifetime(host.lifetime);
  const prepared: PreparedValues = new Map();
  try {
    const dependencies = dependenciesOfPlan(plan);
    for (const { resolved, source } of withElements(dependencies)) {
      if (resolved && source === 'bean' && !host.live(resolved).normal) await loadAhead(host, resolved);
    }
    await supplyAsync(host, dependencies, lifetime, prepared);
    await fill(host, plan, target, { lifetime, point: undefined, prepared });
  } catch (error) {
    await lifetime.end(host.onError);
    throw error;
  }
  return lifetime;
}

export async function injectObjectAsync<T extends object>(host: LookupHost, target: T): Promise<Handle<T>> {
  return handleOf(host, target, await fillAsync(host, planOf(host, target), target));
}
