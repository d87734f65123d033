import type { Qualifier } from '../annotations/targets.js';

/** A class, or the name of a scanned type: `'Clock'`, `'Repository<User>'`, `'src/time/clock.ts#Clock'`. */
export type Key<T> = (Function & { prototype: T }) | string;

/** A key, with qualifiers if it needs any. */
export type Selector<T> = Key<T> | { type: Key<T>; qualifiers: Qualifier[] };
