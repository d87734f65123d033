/** A map by text. A stored plan has its own kind, which decodes each value when that is first asked for. */
export interface Table<V> {
  get(key: string): V | undefined;
  set(key: string, value: V): void;
  keys(): Iterable<string>;
  values(): Iterable<V>;
}
