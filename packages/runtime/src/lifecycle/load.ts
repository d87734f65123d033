import { LoadFailure, notBundled } from '#loading';
import {
  classOfBean,
  Types,
  type AnnotatedType,
  type PreloadResult,
  type PreloadTask,
  type Problem,
} from '#model';
import { askedTypeArguments, reach } from '#resolution';
import type { Engine } from '../engine.js';

/** Loads the classes that the boot is to load, and adds what is wrong with the build to `problems`. */
export async function loadClasses(engine: Engine, problems: Problem[]): Promise<void> {
  const { plan, loader, lazy } = engine;
  for (const type of plan.omitted) problems.push(notBundled(type.name, type));
  if (problems.length > 0) return;
  // With an `@Eager` bean comes all that it can use, so that none of that needs a load later.
  const wanted = lazy ? [...reach(plan.eager, engine.order.usedBy).keys()] : plan.beans();
  const owners = lazy ? [] : plan.observers.map(({ bean }) => bean.type);
  const types = [...new Set([...wanted.map(classOfBean), ...owners])].filter((type) => type !== undefined);

  const note = (error: unknown): void => {
    if (!(error instanceof LoadFailure)) throw error;
    problems.push(error.problem);
  };
  try {
    await loader.modules?.loadTogether?.(
      types.filter((type) => !loader.known(type.id) && loader.isImportable(type)).map(({ file }) => file!),
    );
  } catch (error) {
    note(error);
  }
  for (const type of types) {
    // Without a build every file fails alike, so only differences from the source are worth listing.
    if (problems.length > 0 && !problems.at(-1)!.code.startsWith('stale-')) break;
    try {
      if (!loader.loadSync(type)) await loader.load(type);
    } catch (error) {
      note(error);
    }
  }
  if (problems.length === 0 && loader.modules?.synchronous === false) {
    for (const { file } of neededOnDemand(engine)) await loader.modules.load(file!);
  }
}

/** The classes that a client proxy has to be an instance of, or that an injection point may be asked for. From source they cannot be loaded on demand. */
function neededOnDemand({
  plan,
  resolver,
  vocabulary: { types, annotations },
  loader,
}: Engine): AnnotatedType[] {
  const products = plan
    .beans()
    .filter((bean) => bean.kind === 'producer' && annotations.isNormalScope(bean.scope))
    .flatMap((bean) => types.getClass(bean.types[0]?.id ?? '') ?? [])
    .filter((type) => !type.annotations && !type.released && !loader.modules!.marked);
  const asked = [...askedTypeArguments(plan.beans(), resolver)].flatMap((id) => types.getClass(id) ?? []);
  return [...products, ...asked].filter((type) => loader.isImportable(type) && !loader.known(type.id));
}

/** Resolves the observers of the events that the plan declares. `match` may use other threads. */
export async function preloadObservers(
  { plan, events }: Engine,
  match: (task: PreloadTask) => Promise<PreloadResult>,
): Promise<void> {
  if (plan.observers.length === 0) return;
  const lifecycle = [Types.Startup, Types.Shutdown].map((id) => ({ type: { id }, qualifiers: [] }));
  await events.resolver.preload([...lifecycle, ...plan.events], match);
}
