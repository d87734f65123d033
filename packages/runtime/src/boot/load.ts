import { mkdirSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { forwarderCode } from '#contexts';
import { isBuiltIn, simpleName, Types, type AnnotatedType } from '#model';
import { reach, type Findings } from '#resolution';
import type { Engine, Plan } from '../engine.js';
import { eventsSentBy } from '../events/event-bus.js';
import { shapeOfBean } from '../injection/bean-proxy.js';
import { classOfBean } from '../injection/preparation.js';
import { notBundled } from '../loading/bundled-modules.js';
import { LoadFailure } from '../loading/module-source.js';
import type { Executor } from '#discovery';

/** Loads the classes that the boot is to load. What is wrong with the build goes to the findings. */
export async function loadClasses(engine: Engine, { problems }: Findings): Promise<void> {
  const { plan } = engine;
  const { loader, outline, settings } = plan;
  for (const type of outline.omitted) problems.push(notBundled(type.name, type));
  if (problems.length > 0) return;
  const eager = settings['bootstrap.loading'] === 'eager';
  // With an `@Eager` bean comes all that it can use, so that none of that needs a load later.
  const wanted = eager ? plan.beans() : [...reach(outline.eager, engine.order.usedBy).keys()];
  const types = new Set<AnnotatedType | undefined>(wanted.map(classOfBean));
  if (eager) for (const { bean } of plan.observers) types.add(bean.type);

  const note = (error: unknown): void => {
    if (!(error instanceof LoadFailure)) throw error;
    problems.push(error.problem);
  };
  const missing = [...types].filter(
    (type): type is AnnotatedType => type !== undefined && !loader.known(type.id),
  );
  try {
    loader.modules?.loadTogether(
      missing.filter((type) => loader.isImportable(type)).map(({ file }) => file!),
    );
  } catch (error) {
    note(error);
  }
  for (const type of missing) {
    // Without a build every file fails alike, so only differences from the source are worth listing.
    if (problems.length > 0 && problems.at(-1)!.code !== 'stale-output') break;
    try {
      if (!loader.loadSync(type)) await loader.load(type);
    } catch (error) {
      note(error);
    }
  }
  if (problems.length === 0 && loader.modules?.synchronous === false && !loader.modules.bundled) {
    for (const { file } of plainClassesInUse(plan)) await loader.modules.load(file!);
  }
}

/**
 * Undecorated classes that will have to be told from a namesake, or that a client proxy has to be an
 * instance of. Only their modules' exports can settle that, and from source those cannot be loaded on demand.
 */
function plainClassesInUse(plan: Plan): AnnotatedType[] {
  const { observers, vocabulary, loader } = plan;
  const beans = plan.beans();
  const { types, names, annotations } = vocabulary;
  const named = [
    ...beans.flatMap((bean) => [...bean.types, ...eventsSentBy(bean).map(({ type }) => type)]),
    ...observers.map(({ type }) => type),
  ];
  const proxied = beans.filter((bean) => bean.kind === 'producer' && annotations.isNormalScope(bean.scope));
  const ids = [
    ...named.filter(({ id }) => names.candidates(simpleName(id)).length > 1),
    ...proxied.flatMap((bean) => bean.types[0] ?? []),
  ];
  return ids
    .flatMap(({ id }) => types.getClass(id) ?? [])
    .filter((type) => !type.annotations && !type.released && loader.isImportable(type));
}

export async function preloadObservers({ plan, events }: Engine, executor: Executor): Promise<void> {
  if (plan.settings['bootstrap.preloaderThreadPoolSize'] === 0 || plan.observers.length === 0) return;
  const lifecycle = [Types.Startup, Types.Shutdown].map((id) => ({ type: { id }, qualifiers: [] }));
  await events.resolver.preload([...lifecycle, ...plan.outline.events], (task) => executor.preload(task));
}

/** Writes the code of each client proxy to the `proxy.dump` directory. */
export function dumpProxies(engine: Engine): void {
  const { plan } = engine;
  const setting = plan.settings['proxy.dump'];
  if (setting === undefined) return;
  const directory = resolve(plan.root ?? '.', setting);
  try {
    mkdirSync(directory, { recursive: true });
    for (const bean of plan.beans().filter((each) => !isBuiltIn(each) && engine.live(each).replaceable)) {
      const name = `${bean.label.replace(/[^\p{L}\p{N}_.$]+/gu, '_').slice(0, 100)}.${bean.index}.js`;
      writeFileSync(resolve(directory, name), forwarderCode(bean.label, shapeOfBean(plan, bean)));
    }
  } catch (cause) {
    engine.onError(
      new Error(`proxy.dump cannot write to ${directory}: ${(cause as Error).message}`, { cause }),
    );
  }
}
