import { SinterError } from '#api';
import type { InjectionPlan } from '#model';
import type { LookupHost } from '../hosts.js';
import { writeMember } from '#loading';
import { fillAsync } from './unmanaged.js';

/** Static members are one per process, so only one container at a time may fill a class's. */
const filled = new WeakSet<Function>();

export async function injectStatics(
  host: LookupHost & { afterClose(steps: (() => void)[]): void },
  type: Function,
  plan: InjectionPlan,
): Promise<void> {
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
  host.afterClose([release]);
  await fillAsync(host, plan, type);
}
