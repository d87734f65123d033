import type { InstanceStore } from '#contexts';
import { groupBy, simpleName } from '#model';
import type { LiveBean } from '#runtime';
import type { ScopeData } from '../data.js';
import { now } from './call-trees.js';
import { formatValue } from './values.js';

const SHOWN_PER_SCOPE = 50;

interface Entry {
  readonly id: number;
  readonly scope: string;
  readonly since: number;
  readonly store: WeakRef<InstanceStore>;
}

/** Finds contexts through the beans that are created in them, which works for any scope and keeps none alive. */
export class LiveContexts {
  readonly #seen = new WeakSet<InstanceStore>();
  #entries: Entry[] = [];
  #pruneAt = 256;
  #ids = 0;

  noteCreation({ host, bean, shared, dependent }: LiveBean): void {
    if (dependent) return;
    const store = shared ? host.shared : host.scopes.providerOf(bean.scope).current();
    if (!store || this.#seen.has(store)) return;
    this.#seen.add(store);
    const scope = shared ? 'ApplicationScoped' : simpleName(bean.scope);
    this.#entries.push({ id: ++this.#ids, scope, since: now(), store: new WeakRef(store) });
    if (this.#entries.length > this.#pruneAt) this.#prune();
  }

  /** `owns` tells the container's beans from a child's, which share its contexts. */
  describe(values: boolean, owns: (live: LiveBean) => boolean): ScopeData[] {
    this.#prune();
    return [...groupBy(this.#entries, ({ scope }) => scope)].map(([scope, entries]) => ({
      scope,
      count: entries.length,
      contexts: entries
        .slice(-SHOWN_PER_SCOPE)
        .reverse()
        .map(({ id, since, store: reference }) => {
          const store = reference.deref()!;
          const beans = store
            .instances()
            .map(([live]) => live as LiveBean)
            .filter(owns)
            .map(({ bean }) => bean.index);
          return {
            id,
            since,
            beans,
            ...(values && store.key !== undefined && { key: formatValue(store.key) }),
          };
        }),
    }));
  }

  #prune(): void {
    this.#entries = this.#entries.filter(({ store }) => store.deref()?.active);
    this.#pruneAt = 256 + 2 * this.#entries.length;
  }
}
