import { LRUCache } from 'lru-cache';

export interface CacheStatistics {
  size: number;
  max: number;
  hits: number;
  misses: number;
  evictions: number;
}

/** The bounded cache in front of a resolver. */
export class ResolutionCache<T extends object> {
  readonly #entries: LRUCache<string, T>;
  #hits = 0;
  #misses = 0;
  #evictions = 0;

  constructor(max: number) {
    // `max` would allocate all the slots now, which costs a small app milliseconds and a megabyte.
    this.#entries = new LRUCache({ maxSize: max, sizeCalculation: () => 1 });
  }

  get(key: string): T | undefined {
    const value = this.#entries.get(key);
    if (value) this.#hits++;
    else this.#misses++;
    return value;
  }

  get max(): number {
    return this.#entries.maxSize;
  }

  /** For a caller that has kept an entry. False if that may have been evicted. */
  countHit(): boolean {
    return this.#evictions === 0 && ++this.#hits > 0;
  }

  set(key: string, value: T): T {
    const entries = this.#entries;
    if (entries.size === entries.maxSize && !entries.has(key)) this.#evictions++;
    entries.set(key, value);
    return value;
  }

  clear(): void {
    this.#entries.clear();
  }

  statistics(): CacheStatistics {
    const { size, maxSize } = this.#entries;
    return { size, max: maxSize, hits: this.#hits, misses: this.#misses, evictions: this.#evictions };
  }
}
