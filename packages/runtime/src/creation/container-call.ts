import type { Lifetime } from '#contexts';
import type { Call, ClassBean } from '#model';
import { withElements } from '#resolution';
import type { CreationHost } from '../hosts.js';
import { callMember } from '#loading';
import type { Creation, PreparedValues, SentEvent } from './recipe.js';
import { supplyAll, supplyAsync, withTemporaryLifetime } from './supply.js';

/** What a member of `bean` is called on: its class, or an instance that `lifetime` owns if it is dependent. */
export function receiverOf(host: CreationHost, bean: ClassBean, call: Call, lifetime: Lifetime): object {
  return (call.static ? host.loader.classOf(bean.type) : host.live(bean).instance(lifetime)) as object;
}

/** Calls an observer or a disposer. What is made only for the call is destroyed after it. */
export function callWithSubject(
  host: CreationHost,
  bean: ClassBean,
  call: Call,
  subject: unknown,
  event?: SentEvent,
): unknown {
  return withTemporaryLifetime(host, (lifetime) =>
    invoke(host, bean, call, subject, { lifetime, point: undefined, prepared: undefined, event }),
  );
}

/** The form of `callWithSubject` for a caller that can wait for async beans. */
export function callWithSubjectAsync(
  host: CreationHost,
  bean: ClassBean,
  call: Call,
  subject: unknown,
  event?: SentEvent,
): Promise<unknown> {
  return withTemporaryLifetime(host, async (lifetime) => {
    const prepared: PreparedValues = new Map();
    if (call.static) await host.loader.load(bean.type);
    else prepared.set(bean, (await host.live(bean).instanceAsync(lifetime)).instance);
    await supplyAsync(host, call.parameters, lifetime, prepared);
    return invoke(host, bean, call, subject, { lifetime, point: undefined, prepared, event });
  });
}

export function needsWaiting(host: CreationHost, bean: ClassBean, call: Call): boolean {
  const beans = [
    ...(call.static ? [] : [bean]),
    ...withElements(call.parameters).flatMap(({ resolved }) => resolved ?? []),
  ];
  return beans.some((each) => host.live(each).needsWaiting());
}

function invoke(
  host: CreationHost,
  bean: ClassBean,
  call: Call,
  subject: unknown,
  creation: Creation,
): unknown {
  const { lifetime, prepared } = creation;
  const receiver = (prepared?.get(bean) as object | undefined) ?? receiverOf(host, bean, call, lifetime);
  return callMember(receiver, call, [subject, ...supplyAll(host, call.parameters, creation)]);
}
