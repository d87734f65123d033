import type { Bean } from '#model';
import { components, findAsyncBeans, shortestLoop, usedBy } from '#resolution';
import type { Plan } from '../engine.js';

interface Place {
  readonly rank: number;
  /** The beans that it shares a cycle with, itself included. */
  readonly cycle: readonly Bean[] | undefined;
}

/** What follows from the shape of the bean graph. Each part is worked out when it is first needed. */
export class BeanOrder {
  readonly #plan: Plan;
  readonly #parent: BeanOrder | undefined;
  #places: Map<Bean, Place> | undefined;
  #async: Map<Bean, Bean | undefined> | undefined;

  constructor(plan: Plan, parent: BeanOrder | undefined) {
    this.#plan = plan;
    this.#parent = parent;
  }

  readonly usedBy = (bean: Bean): Bean[] => usedBy(bean, this.#plan.resolver);

  /** Higher than that of every bean that it uses, apart from those in a cycle with it. */
  rankOf(bean: Bean): number {
    return this.#placeOf(bean).rank + (this.#parent ? this.#parent.#ceiling() : 0);
  }

  /** A loop of beans that starts and ends with this one, if it is in one. */
  loopThrough(bean: Bean): Bean[] | undefined {
    const { cycle } = this.#placeOf(bean);
    return cycle && [...shortestLoop(cycle, this.usedBy, bean), bean];
  }

  isInCycle(bean: Bean): boolean {
    return this.#placeOf(bean).cycle !== undefined;
  }

  /** The beans that cannot be created synchronously, each with the dependency that is the reason. */
  asyncBeans(): ReadonlyMap<Bean, Bean | undefined> {
    const inherited = this.#parent ? [...this.#parent.asyncBeans().keys()] : [];
    return (this.#async ??= findAsyncBeans(this.#plan.beans, this.#plan.vocabulary.annotations, inherited));
  }

  #ceiling(): number {
    return this.#plan.beans.length + (this.#parent ? this.#parent.#ceiling() : 0);
  }

  #placeOf(bean: Bean): Place {
    if (!this.#places) {
      const places = (this.#places = new Map<Bean, Place>());
      const own = this.#parent && new Set(this.#plan.beans);
      const next = own ? (from: Bean): Bean[] => this.usedBy(from).filter((to) => own.has(to)) : this.usedBy;
      components(this.#plan.beans, next).forEach((component, rank) => {
        const first = component[0]!;
        const place = {
          rank,
          cycle: component.length > 1 || next(first).includes(first) ? component : undefined,
        };
        for (const member of component) places.set(member, place);
      });
    }
    return this.#places.get(bean)!;
  }
}
