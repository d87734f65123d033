import { SinterError, type CreationalContext, type InjectionTarget } from '#api';
import { collectingFailures, inTurn } from '#contexts';
import type { UnmanagedPlan } from '#model';
import { explainRemoved, tombstoneOf } from '#resolution';
import type { Creation } from '../creation/recipe.js';
import {
  injectMembers,
  runPostConstruct,
  runPreDestroy,
  supplyAll,
  withRequestContext,
} from '../creation/supply.js';
import type { LookupHost } from '../hosts.js';
import { InterceptedType } from '../interception/intercepted-type.js';
import { errorOf } from './resolve.js';

/** The steps of a class bean's life, for a framework to take one by one. */
export function createInjectionTarget<T extends object>(
  host: LookupHost,
  type: Function,
  creationIn: (context: CreationalContext) => Creation,
): InjectionTarget<T> {
  const plan = host.planInjection(type, 'members');
  const intercepted = interceptedType(host, plan, type);
  const around = (step: 'postConstruct' | 'preDestroy', instance: T, callbacks: () => unknown): unknown =>
    intercepted && plan.interception![step].calls.length > 0
      ? intercepted.around(step, instance, callbacks)
      : callbacks();
  let whole: UnmanagedPlan | undefined;
  return {
    produce(context) {
      // A framework that constructs the objects itself may pass arguments that no bean could fill.
      whole ??= host.planInjection(type, 'constructor and members');
      const creation = creationIn(context);
      const args = supplyAll(host, whole.constructorParameters, creation);
      if (!intercepted) return Reflect.construct(type, args) as T;
      if (plan.interception!.aroundConstruct.calls.some((call) => call.async))
        throw new SinterError(
          'async-interceptor',
          `${type.name} has an async @AroundConstruct, for which produce() cannot wait.\nMake that synchronous, or make the class a bean.`,
        );
      const construction = intercepted.construction(creation, (construct) => construct());
      construction.start(args);
      return construction.instance() as T;
    },
    inject(instance, context) {
      intercepted?.adopt(instance, creationIn(context));
      return injectMembers(host, plan, instance, creationIn(context));
    },
    postConstruct: (instance) =>
      inTurn([
        () =>
          withRequestContext(host, () =>
            around('postConstruct', instance, () => runPostConstruct(plan, instance)),
          ),
      ]),
    preDestroy: (instance) =>
      collectingFailures((onFailure) =>
        inTurn(
          [() => around('preDestroy', instance, () => runPreDestroy(plan, instance, onFailure))],
          onFailure,
        ),
      ),
  };
}

function interceptedType(host: LookupHost, plan: UnmanagedPlan, type: Function): InterceptedType | undefined {
  const { interception } = plan;
  const removed = interception?.interceptors.find((each) => !host.sees(each));
  if (removed) throw errorOf(explainRemoved(tombstoneOf(removed)));
  return interception && new InterceptedType(host, { ...plan, interception }, type);
}
