import { SinterError } from '#api';
import { Lifetime } from '#contexts';
import type { InjectionPlan } from '#model';
import type { Engine } from '../engine.js';
import { writeMember } from './members.js';
import { fillAsync } from './outsiders.js';

/** Static members are one per process, so only one container at a time may fill a class's. */
const filled = new WeakSet<Function>();

export async function injectStatics(engine: Engine, type: Function, plan: InjectionPlan): Promise<void> {
  if (filled.has(type)) {
    throw new SinterError(
      'static-injection-conflict',
      `The static members of ${type.name} belong to another running container.\nList the class in the staticInjection of one container only, or close the other first.`,
    );
  }
  filled.add(type);
  const release = (): void => {
    filled.delete(type);
    for (const call of plan.injections) if (call.kind === 'field') writeMember(type, call, undefined);
  };
  new Lifetime(engine.afterClose).hold(type, { destroy: release });
  await fillAsync(engine, plan, type);
}
