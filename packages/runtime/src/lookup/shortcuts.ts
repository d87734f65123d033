import { annotationUse, type AnnotationDefinition, type Key, type Qualifier } from '#api';
import type { Requirement } from '#model';
import type { BeanResolver } from '#resolution';
import type { LiveBean } from '../beans/live-bean.js';

/** What a lookup resolved to. */
export interface Shortcut {
  readonly live: LiveBean;
  readonly requirement: Requirement;
  readonly qualifier?: AnnotationDefinition;
}

/** Takes a container's `get` to its bean without building a requirement, or the key of the resolver's cache. */
export class Shortcuts {
  /** This map needs no limit, because it can hold no more entries than the app has classes. */
  readonly #byClass = new Map<Function, Shortcut>();
  /** By the key, and then by the text that the sole qualifier was given or, without one, by that qualifier. */
  readonly #qualified = new Map<Key<unknown>, Map<unknown, Shortcut>>();
  readonly #cache: BeanResolver['cache'];
  #size = 0;
  #open = true;

  constructor(cache: BeanResolver['cache']) {
    this.#cache = cache;
  }

  forClass(type: Function): Shortcut | undefined {
    return this.#byClass.get(type);
  }

  /** These shortcuts stand for entries of the LRU cache, so they count as its hits, and hold only until it has to evict. */
  forQualified(key: Key<unknown>, qualifier: Qualifier): Shortcut | undefined {
    const use = annotationUse(qualifier);
    if (!use || use.args.length > 1) return undefined;
    const found = this.#qualified.get(key)?.get(use.args.length === 0 ? use : use.args[0]);
    return found?.qualifier === use.definition && this.#cache.countHit() ? found : undefined;
  }

  add(key: Key<unknown>, qualifiers: readonly Qualifier[], live: LiveBean, requirement: Requirement): void {
    if (!this.#open) return;
    if (typeof key === 'function' && qualifiers.length === 0)
      return void this.#byClass.set(key, { live, requirement });
    const use = qualifiers.length === 1 ? annotationUse(qualifiers[0]) : undefined;
    const value =
      use?.args.length === 0
        ? use
        : use?.args.length === 1 && typeof use.args[0] === 'string'
          ? use.args[0]
          : undefined;
    // Many texts can lead to one entry, if the member is nonbinding.
    if (value === undefined || this.#size >= this.#cache.max) return;
    const byValue = this.#qualified.get(key) ?? new Map<unknown, Shortcut>();
    if (!byValue.has(value)) this.#size++;
    this.#qualified.set(key, byValue.set(value, { live, requirement, qualifier: use!.definition }));
  }

  /** From now on beans may be destroyed, so each lookup has to resolve its bean again. */
  close(): void {
    this.#open = false;
    this.#byClass.clear();
    this.#qualified.clear();
  }
}
