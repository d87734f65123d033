import type { Activity, BeanData, Link, Model } from '../data.js';
import type { Params } from './route.js';

/** The model, with the indexes that the views share. */
export class Catalog {
  readonly model: Model;
  readonly beans: readonly BeanData[];
  readonly sorted: readonly BeanData[];
  readonly dependents: readonly Link[][];
  readonly #keys: string[] = [];
  readonly #byKey = new Map<string, BeanData>();

  constructor(model: Model) {
    this.model = model;
    this.beans = model.beans;
    const { compare } = new Intl.Collator('en', { numeric: true });
    this.sorted = model.beans.toSorted((a, b) => compare(a.label, b.label));
    this.dependents = model.beans.map(() => []);
    for (const bean of model.beans) {
      for (const { bean: target, via } of bean.uses) this.dependents[target]!.push({ bean: bean.id, via });
      const key = this.#byKey.has(bean.label) ? `${bean.label}~${bean.id}` : bean.label;
      this.#byKey.set((this.#keys[bean.id] = key), bean);
    }
  }

  /** How a link names a bean: by its label where that is enough, so that the link outlives a restart. */
  keyOf(id: number): string {
    return this.#keys[id]!;
  }

  find(key: string | undefined): BeanData | undefined {
    return key === undefined ? undefined : this.#byKey.get(key);
  }
}

export interface ViewProps {
  readonly catalog: Catalog;
  readonly activity: Activity;
  readonly params: Params;
}

/** Whether each word of the query is in one of the texts. */
export function matches(query: string | undefined, ...texts: string[]): boolean {
  const all = query ? texts.join('\n').toLowerCase() : '';
  return (query ?? '')
    .toLowerCase()
    .split(/\s+/)
    .every((word) => all.includes(word));
}
