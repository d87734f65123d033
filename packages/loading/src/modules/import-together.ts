import { pathToFileURL } from 'node:url';
import type { Exports } from './module-source.js';

/** Node copies the importer's URL for each of its imports, so a longer one would cost more than it saves. */
const GROUP = 128;

/**
 * Imports modules as the imports of one that exists only as a URL. A loader such as tsx then works on many at once, and
 * Node still evaluates them in their order.
 */
export async function importTogether(paths: readonly string[]): Promise<Exports[]> {
  const all: Exports[] = [];
  for (let start = 0; start < paths.length; start += GROUP) {
    const group = paths.slice(start, start + GROUP);
    const source = group.map(
      (path, index) => `export*as m${index} from${JSON.stringify(pathToFileURL(path).href)}`,
    );
    const url = `data:text/javascript,${encodeURIComponent(source.join(';'))}`;
    const exports = (await import(
      /* webpackIgnore: true */ /* @vite-ignore */ /* turbopackIgnore: true */ url
    )) as Record<string, Exports>;
    all.push(...group.map((_, index) => exports[`m${index}`]!));
  }
  return all;
}
