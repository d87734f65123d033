import type { Bean, Plan } from '#model';
import { shortestLoop, usedBy, type BeanResolver } from '#resolution';

/** What follows from the shape of the bean graph. */
export class BeanOrder {
  readonly #plan: Plan;
  readonly #resolver: BeanResolver;
  readonly #parent: BeanOrder | undefined;

  constructor(plan: Plan, resolver: BeanResolver, parent: BeanOrder | undefined) {
    this.#plan = plan;
    this.#resolver = resolver;
    this.#parent = parent;
  }

  readonly usedBy = (bean: Bean): Bean[] => usedBy(bean, this.#resolver);

  /** Higher than that of every bean that it uses, apart from those in a cycle with it. */
  rankOf(bean: Bean): number {
    return this.#ownRankOf(bean) + (this.#parent ? this.#parent.#ceiling() : 0);
  }

  /** A loop of beans that starts and ends with this one, if it is in one. */
  loopThrough(bean: Bean): Bean[] | undefined {
    if (!this.isInCycle(bean)) return undefined;
    const cycle = this.#plan.beans().filter((each) => this.#ownRankOf(each) === this.#ownRankOf(bean));
    return [...shortestLoop(cycle, this.usedBy, bean), bean];
  }

  isInCycle(bean: Bean): boolean {
    return this.#plan.ranking().cyclic[this.#ownRankOf(bean)]!;
  }

  #ownRankOf({ index }: Bean): number {
    return this.#plan.ranking().ranks[index]!;
  }

  #ceiling(): number {
    return this.#plan.ranking().cyclic.length + (this.#parent ? this.#parent.#ceiling() : 0);
  }
}
