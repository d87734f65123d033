// What is done ahead of a creation, so that the creation itself can be one synchronous, shallow step.
import { Lifetime } from '#contexts';
import { classOfBean, type Bean } from '#model';
import { components, creationDependencies, creationEdges, isApplicationWide, reach } from '#resolution';
import type { CreationHost } from '../hosts.js';
import { asRuntimeError } from '#loading';
import type { PreparedValues } from './recipe.js';
import { allSettledOrThrow, supplyAsync } from './supply.js';

/** The beans that creating `bean` would create too. */
function stillToCreate(host: CreationHost, bean: Bean): Bean[] {
  const needed = creationEdges(bean, host.vocabulary.annotations).map(({ to }) => to);
  return needed.filter((to) => host.live(to).peek() === undefined);
}

/** Creates the shared beans below `bean`, deepest first, so that a long chain does not fill the stack. */
export function createFromTheBottomUp(host: CreationHost, bean: Bean): void {
  for (const below of components([bean], (from) => stillToCreate(host, from)).flat()) {
    if (below !== bean && isApplicationWide(below)) host.live(below).instance(host.lifetime);
  }
}

/** Under lazy loading, loads the modules that the creation needs, those with a top-level await included. */
export async function loadAhead(host: CreationHost, bean: Bean): Promise<void> {
  const { loader } = host;
  try {
    for (const needed of reach([bean], (from) => stillToCreate(host, from)).keys()) {
      const type = classOfBean(needed);
      if (type && !loader.loadSync(type)) await loader.load(type);
    }
  } catch (error) {
    throw asRuntimeError(error);
  }
}

/** Creates whatever `bean` needs that has to be waited for, and adds it to `prepared`. */
export async function createAsyncDependencies(
  host: CreationHost,
  bean: Bean,
  lifetime: Lifetime,
  prepared: PreparedValues,
): Promise<void> {
  const others = creationEdges(bean, host.vocabulary.annotations)
    .filter(({ to, dependency }) => !dependency && host.live(to).needsWaiting())
    .map(async ({ to }) => {
      const live = host.live(to);
      // A producer ends the life of a dependent receiver itself, so it gets the lifetime.
      if (!live.dependent) await live.instanceAsync(new Lifetime());
      else prepared.set(to, await live.createDependentAsync(lifetime));
    });
  await allSettledOrThrow([supplyAsync(host, creationDependencies(bean), lifetime, prepared), ...others]);
}
