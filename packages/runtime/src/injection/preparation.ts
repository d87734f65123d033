// What is done ahead of a creation, so that the creation itself can be one synchronous, shallow step.
import { Lifetime } from '#contexts';
import type { AnnotatedType, Bean } from '#model';
import { components, creationDependencies, creationEdges, isApplicationWide, reach } from '#resolution';
import type { Engine } from '../engine.js';
import { asRuntimeError } from '../loading/class-loader.js';
import type { Given } from './recipe.js';
import { allSettledOrThrow, supplyAsync } from './supply.js';

export function classOfBean(bean: Bean): AnnotatedType | undefined {
  if (bean.kind === 'class') return bean.role === 'static' ? undefined : bean.type;
  return bean.kind === 'producer' ? bean.declaringBean.type : undefined;
}

/** The beans that creating `bean` would create too. */
function stillToCreate(engine: Engine, bean: Bean): Bean[] {
  const needed = creationEdges(bean, engine.plan.vocabulary.annotations).map(({ to }) => to);
  return needed.filter((to) => engine.live(to).peek() === undefined);
}

/** Creates the shared beans below `bean`, deepest first, so that a long chain does not fill the stack. */
export function createFromTheBottomUp(engine: Engine, bean: Bean): void {
  for (const below of components([bean], (from) => stillToCreate(engine, from)).flat()) {
    if (below !== bean && isApplicationWide(below)) engine.live(below).instance(engine.lifetime);
  }
}

/** Under lazy loading, loads the modules that the creation needs, those with a top-level await included. */
export async function loadAhead(engine: Engine, bean: Bean): Promise<void> {
  const { loader } = engine.plan;
  try {
    for (const needed of reach([bean], (from) => stillToCreate(engine, from)).keys()) {
      const type = classOfBean(needed);
      if (type && !loader.loadSync(type)) await loader.load(type);
    }
  } catch (error) {
    throw asRuntimeError(error);
  }
}

/** Creates whatever `bean` needs that has to be waited for, and adds it to `given`. */
export async function createAsyncDependencies(
  engine: Engine,
  bean: Bean,
  lifetime: Lifetime,
  given: Given,
): Promise<void> {
  const others = creationEdges(bean, engine.plan.vocabulary.annotations)
    .filter(({ to, dependency }) => !dependency && engine.live(to).needsWaiting())
    .map(async ({ to }) => {
      const live = engine.live(to);
      // A producer ends the life of a dependent receiver itself, so it gets the lifetime.
      if (!live.dependent) await live.instanceAsync(new Lifetime());
      else given.set(to, await live.createDependentAsync(lifetime));
    });
  await allSettledOrThrow([supplyAsync(engine, creationDependencies(bean), lifetime, given), ...others]);
}
