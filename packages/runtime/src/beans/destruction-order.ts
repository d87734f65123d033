import { builtInBeansWhere, type Bean } from '#model';
import { acceptsEverything, components, eventsSentBy } from '#resolution';
import type { EventHost } from '../hosts.js';
import type { BeanOrder } from './bean-order.js';

/** Stands between the beans that can look anything up, and all that has been looked up. */
const ANY_LOOKUP = Symbol('any lookup');
type BeanOrLookup = Bean | typeof ANY_LOOKUP;

/** Puts the beans of a child container before all of its parent's. */
const GENERATION = 2 ** 32;

type DestructionHost = Pick<EventHost, 'events' | 'vocabulary'> & { readonly order: BeanOrder };

/**
 * A bean is destroyed before those that it injects, that observe its events, and that it may have looked up.
 * Where these form a circle, the surer relation decides.
 */
export class DestructionOrder {
  readonly #host: DestructionHost;
  readonly #base: number;
  readonly #created = new Set<Bean>();
  readonly #lookedUp = new Set<Bean>();
  /** What beans have looked up while they were created. */
  readonly #lookups = new Map<Bean, Set<Bean>>();
  #ranks: Map<Bean, number> | undefined;

  constructor(host: DestructionHost, parent: DestructionOrder | undefined) {
    this.#host = host;
    this.#base = parent ? parent.#base + GENERATION : 0;
  }

  noteCreation(bean: Bean): void {
    this.#add(this.#created, bean);
  }

  noteLookup(bean: Bean, by: Bean | undefined): void {
    this.#add(this.#lookedUp, bean);
    if (!by) return;
    if (!this.#lookups.has(by)) this.#lookups.set(by, new Set());
    this.#add(this.#lookups.get(by)!, bean);
  }

  /** The highest goes first. */
  rankOf(bean: Bean): number {
    return this.#base + ((this.#ranks ??= this.#rank()).get(bean) ?? 0);
  }

  #add(beans: Set<Bean>, bean: Bean): void {
    if (beans.size < beans.add(bean).size) this.#ranks = undefined;
  }

  #rank(): Map<Bean, number> {
    const { order, events } = this.#host;
    const created = [...this.#created].sort((a, b) => order.rankOf(a) - order.rankOf(b));
    const observers = events.resolver.observers.map(({ bean }) => bean);
    const sure = (bean: Bean): Bean[] => [
      ...order.usedBy(bean),
      ...this.#observersOf(bean),
      ...(this.#lookups.get(bean) ?? []),
    ];
    const possible = (node: BeanOrLookup): BeanOrLookup[] =>
      node === ANY_LOOKUP
        ? [...this.#lookedUp, ...observers]
        : [...sure(node), ...(canLookUp(node) ? ([ANY_LOOKUP] as const) : [])];
    const [byPossible, bySure] = [placesOf<BeanOrLookup>(created, possible), placesOf(created, sure)];
    const compare = (a: Bean, b: Bean): number =>
      byPossible.get(a)! - byPossible.get(b)! ||
      bySure.get(a)! - bySure.get(b)! ||
      order.rankOf(a) - order.rankOf(b);
    const ranks = new Map<Bean, number>();
    // Beans that nothing tells apart share a rank, and go in the reverse order of their creation.
    for (const [index, bean] of created.sort(compare).entries()) {
      const before = created[index - 1];
      ranks.set(bean, before && compare(before, bean) === 0 ? ranks.get(before)! : index);
    }
    return ranks;
  }

  /** A payload may be of a subtype of what the sender declares. */
  #observersOf(bean: Bean): Bean[] {
    const { events, vocabulary } = this.#host;
    return eventsSentBy(bean)
      .flatMap((event) => [
        ...events.resolver.resolve(event),
        ...events.resolver.observers.filter(
          ({ type }) =>
            acceptsEverything(event.type) ||
            (type.id !== event.type.id && vocabulary.types.isSubtype(type.id, event.type.id)),
        ),
      ])
      .map((observer) => observer.bean);
  }
}

const REACH_ANY_BEAN = builtInBeansWhere(({ reachesAnyBean }) => reachesAnyBean);

function canLookUp({ dependencies }: Bean): boolean {
  return dependencies.some(({ type }) => REACH_ANY_BEAN.has(type.id));
}

function placesOf<T>(starts: readonly T[], next: (node: T) => T[]): Map<T, number> {
  return new Map(
    components(starts, next).flatMap((members, place) => members.map((member) => [member, place] as const)),
  );
}
