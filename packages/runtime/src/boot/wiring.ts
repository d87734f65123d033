import { Annotations, isBuiltIn, type AnnotatedType, type Bean } from '#model';
import {
  findAsyncBeans,
  has,
  rankBeans,
  type BeanResolver,
  type Deployment,
  type Ranking,
} from '#resolution';
import type { Wiring } from '../engine.js';
import { eventsSentBy } from '../events/event-bus.js';
import { classOfBean } from '../injection/preparation.js';
import type { Defined } from './define.js';

/** The part of a deployment that a container of the beans `kept` needs. It refers to nothing else of the boot. */
export function wiringOf(
  { definitions, synthetics, syntheticObservers, stepWrappers, extensions, contexts }: Defined,
  { workspace, resolver, wrappers }: Deployment,
  kept: readonly Bean[],
  parent: Wiring | undefined,
): Wiring {
  const isKept = kept.length < definitions.beans.length ? new Set(kept) : undefined;
  const observers = definitions.observers.filter(({ bean }) => isKept?.has(bean) ?? true);
  return {
    ...lazyParts(kept, definitions.disabled, resolver, parent !== undefined),
    outline: {
      eager: kept.filter((bean) => has(bean, Annotations.Eager)),
      async: findAsyncBeans(kept, workspace.annotations, parent && [...parent.outline.async.keys()]),
      events: observers.length > 0 ? kept.flatMap(eventsSentBy) : [],
      usesRequests: kept.some((bean) => bean.scope === Annotations.RequestScoped && !isBuiltIn(bean)),
      omitted: [...new Set(kept.map(classOfBean).filter((type) => type?.omitted))] as AnnotatedType[],
    },
    resolver,
    observers,
    wrappers,
    synthetics,
    syntheticObservers,
    stepWrappers: isKept ? new Map([...stepWrappers].filter(([bean]) => isKept.has(bean))) : stepWrappers,
    extensions,
    contexts,
  };
}

/** Apart, because a closure keeps alive all that any other closure of its function uses. */
function lazyParts(
  beans: readonly Bean[],
  disabled: ReturnType<Wiring['disabled']>,
  resolver: BeanResolver,
  hasParent: boolean,
): Pick<Wiring, 'beans' | 'disabled' | 'ranking'> {
  let ranking: Ranking | undefined;
  return {
    beans: () => beans,
    disabled: () => disabled,
    ranking: () => (ranking ??= rankBeans(beans, resolver, hasParent)),
  };
}
