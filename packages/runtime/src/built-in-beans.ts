// The values of the built-in beans that the container supplies. The table `BUILT_IN_BEANS` lists them.
import type { BeanManager } from '#api';
import { builtInId, type Bean, type SuppliedBy } from '#model';
import { isBuiltInLookup, wrapped } from '#resolution';
import type { Creation, Point } from './creation/recipe.js';
import { describeEvent, describePoint } from './descriptions.js';
import { EventSender } from './events/event-sender.js';
import type { EventHost, LookupHost } from './hosts.js';
import { ProductInterception } from './interception/interception-factory.js';
import { lookupOf } from './lookup/lookup.js';

type BuiltInHost = EventHost & LookupHost & { readonly beanManager: BeanManager };

/** An injection point of the plan has the key `resolved`. The point of a lookup does not. */
type WantedPoint = Point & { readonly resolved?: Bean | undefined };

type Supplier = (host: BuiltInHost, wanted: WantedPoint, creation: Creation) => unknown;

const SUPPLIERS: Record<SuppliedBy<'container'>, Supplier> = {
  Event: (host, wanted) => new EventSender(host, argumentPoint(wanted)),
  Instance: (host, wanted, creation) => lookupOf(host, argumentPoint(wanted), creation),
  Provider(host, wanted, creation) {
    // An optional provider that no bean satisfies stays undefined.
    if ('resolved' in wanted && !wanted.resolved && !isBuiltInLookup(wrapped(wanted))) return undefined;
    return lookupOf(host, argumentPoint(wanted), creation);
  },
  InjectionPoint: (host, _, { point }) => point && describePoint(host, point),
  EventMetadata: (host, _, { event }) => event && describeEvent(host, event),
  InterceptionFactory: (host, _, { lifetime }) => new ProductInterception(host, lifetime),
  BeanManager: (host) => host.beanManager,
  Container: (host) => host.container,
};

const SUPPLIERS_BY_ID = new Map(
  Object.entries(SUPPLIERS).map(([name, supplier]) => [builtInId(name), supplier]),
);

/** The value for a point whose type is that of a built-in bean. */
export function supplyBuiltIn(host: BuiltInHost, wanted: WantedPoint, creation: Creation): unknown {
  return SUPPLIERS_BY_ID.get(wanted.type.id)!(host, wanted, creation);
}

/** The same point, as it asks for the `T` of its `Event<T>`, `Instance<T>` or `Provider<T>`. */
function argumentPoint(wanted: Point): Point {
  return { ...wanted, ...wrapped(wanted) };
}
