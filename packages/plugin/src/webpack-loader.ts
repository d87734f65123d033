import { SinterError } from '#api';
import type { Bundle } from './bundle.js';
import { withEarlierMap } from './source-maps.js';

export interface LoaderOptions {
  /** Undefined if planning has failed. */
  readonly bundle: () => Bundle | undefined;
}

interface LoaderContext {
  readonly resourcePath: string;
  getOptions(): LoaderOptions;
  cacheable(flag: boolean): void;
  callback(error: Error | null, code?: string, map?: unknown): void;
}

export default function load(this: LoaderContext, code: string, map: object | string | undefined): void {
  const bundle = this.getOptions().bundle();
  const path = this.resourcePath;
  // What is written into a module depends on the other modules too.
  if (!path.includes('node_modules') || path.endsWith('wiring-slot.js')) this.cacheable(false);
  try {
    const wiring = bundle?.wiringFor(path);
    if (wiring !== undefined) return this.callback(null, wiring);
    const marked = bundle?.transform(code, path);
    if (marked) this.callback(null, marked.code, withEarlierMap(marked.map, map));
    else this.callback(null, code, map);
  } catch (error) {
    if (!(error instanceof SinterError)) throw error;
    this.callback(error);
  }
}
