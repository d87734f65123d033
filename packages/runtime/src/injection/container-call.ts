import type { Lifetime } from '#contexts';
import type { Call, ClassBean } from '#model';
import type { Engine } from '../engine.js';
import { callMember } from './members.js';
import type { Given } from './recipe.js';
import { supplyAll, supplyAsync, withTemporaryLifetime } from './supply.js';

/** What a member of `bean` is called on: its class, or an instance that `lifetime` owns if it is dependent. */
export function receiverOf(engine: Engine, bean: ClassBean, call: Call, lifetime: Lifetime): object {
  return (
    call.static ? engine.plan.loader.classOf(bean.type) : engine.live(bean).instance(lifetime)
  ) as object;
}

/** Calls an observer or a disposer. What is made only for the call is destroyed after it. */
export function callWithSubject(engine: Engine, bean: ClassBean, call: Call, subject: unknown): unknown {
  return withTemporaryLifetime(engine, (lifetime) =>
    invoke(engine, bean, call, subject, lifetime, undefined),
  );
}

/** The same for a caller that can wait for async beans. */
export function callWithSubjectAsync(
  engine: Engine,
  bean: ClassBean,
  call: Call,
  subject: unknown,
): Promise<unknown> {
  return withTemporaryLifetime(engine, async (lifetime) => {
    const given: Given = new Map();
    if (call.static) await engine.plan.loader.load(bean.type);
    else given.set(bean, (await engine.live(bean).instanceAsync(lifetime)).instance);
    await supplyAsync(engine, call.parameters, lifetime, given);
    return invoke(engine, bean, call, subject, lifetime, given);
  });
}

export function needsWaiting(engine: Engine, bean: ClassBean, call: Call): boolean {
  const beans = [
    ...(call.static ? [] : [bean]),
    ...call.parameters.flatMap(({ resolved }) => resolved ?? []),
  ];
  return beans.some((each) => engine.live(each).needsWaiting());
}

function invoke(
  engine: Engine,
  bean: ClassBean,
  call: Call,
  subject: unknown,
  lifetime: Lifetime,
  given: Given | undefined,
): unknown {
  const receiver = (given?.get(bean) as object | undefined) ?? receiverOf(engine, bean, call, lifetime);
  return callMember(receiver, call, [
    subject,
    ...supplyAll(engine, call.parameters, { lifetime, point: undefined, given }),
  ]);
}
