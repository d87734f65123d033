import { Startup } from '#api';
import { currentFrame, currentTask } from '#contexts';
import { Annotations, Types, type Bean, type InjectionPlan } from '#model';
import { components, eventsSentBy, isApplicationWide } from '#resolution';
import type { Engine } from '../engine.js';
import { injectStatics } from '../lookup/static-injection.js';
import { stopOnSignals } from './signals.js';

/** Runs a part of the boot. Each is a task of its own, so that a listener which one has left behind is not taken for the boot. */
type BootStepRunner = (work: () => unknown) => Promise<unknown>;

export const STARTUP = { type: { id: Types.Startup }, qualifiers: [] };

/** Runs the first of the application's code. `close()` waits for it. */
export function start(engine: Engine, statics: ReadonlyMap<Function, InjectionPlan>): Promise<void> {
  if (engine.settings['shutdown.signals'] && !engine.parent) stopOnSignals(engine);
  return asBoot(engine, async (run) => {
    await initialize(engine, statics, run);
    const startup = new Startup();
    for (const observer of engine.events.ownObservers(STARTUP))
      await run(() => observer.notifyAsync(startup, STARTUP));
  });
}

export async function asBoot(engine: Engine, work: (run: BootStepRunner) => Promise<void>): Promise<void> {
  const task = engine.tasks.begin('The boot', currentTask());
  let onDone!: () => void;
  engine.boot = { task, done: new Promise<void>((resolve) => (onDone = resolve)) };
  try {
    await work((step) =>
      engine.tasks.begin('A step of the boot', task).runWithOptionalFrame(currentFrame(), step),
    );
  } finally {
    engine.boot = undefined;
    task.finish();
    onDone();
  }
}

/** Async beans, static injection, eager beans, and then the event of the application's context. */
export async function initialize(
  engine: Engine,
  statics: ReadonlyMap<Function, InjectionPlan>,
  run: BootStepRunner,
): Promise<void> {
  const { plan } = engine;
  await createAtBoot(engine, [...plan.async.keys()].filter(isApplicationWide), run);
  for (const [type, injection] of statics) await run(() => injectStatics(engine, type, injection));
  for (const bean of plan.eager) await run(() => engine.live(bean).instanceAsync(engine.lifetime));
  engine.scopes.announcer(Annotations.ApplicationScoped, engine)('Initialized', undefined);
  engine.started = true;
}

/** Creates each bean after all those that it could use, and independent ones side by side. */
async function createAtBoot(engine: Engine, beans: readonly Bean[], run: BootStepRunner): Promise<void> {
  const wanted = new Set(beans);
  const failures: unknown[] = [];
  // An observer has to be ready before a bean's initialization sends it an event.
  const mayCall = (bean: Bean): Bean[] => [
    ...engine.order.usedBy(bean),
    ...eventsSentBy(bean).flatMap((event) =>
      engine.events.resolver.resolve(event).map((observer) => observer.bean),
    ),
  ];
  const createInTurn = async (members: readonly Bean[], earlier: Iterable<Promise<void>>): Promise<void> => {
    await Promise.all(earlier);
    try {
      for (const bean of members)
        if (failures.length === 0) await run(() => engine.live(bean).instanceAsync(engine.lifetime));
    } catch (error) {
      failures.push(error);
    }
  };

  const ready = new Map<Bean, Promise<void>>();
  for (const component of components(wanted, mayCall)) {
    const earlier = new Set(component.flatMap(mayCall).flatMap((bean) => ready.get(bean) ?? []));
    const members = component
      .filter((bean) => wanted.has(bean))
      .sort((a, b) => engine.order.rankOf(a) - engine.order.rankOf(b));
    if (members.length + earlier.size === 0) continue;
    const done = createInTurn(members, earlier);
    for (const bean of component) ready.set(bean, done);
  }
  await Promise.all(ready.values());
  failures.slice(1).forEach(engine.onError);
  if (failures.length > 0) throw failures[0];
}
