import { Module } from 'node:module';
import { join, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Exports } from './module-source.js';

interface Compiling {
  exports: Record<string, Exports>;
  _compile?(source: string, path: string, format: 'module'): void;
}

/**
 * Loads ES modules as the imports of one module that exists only in memory. Node then resolves, links and
 * evaluates one graph, which at 5,000 modules takes a seventh less time than a `require` for each.
 * `_compile` is what `require` itself calls; a runtime that lacks it gives undefined.
 */
export function requireTogether(root: string, paths: readonly string[]): Exports[] | undefined {
  const specifierOf = (path: string): string =>
    path.startsWith(root + sep) && /^[\w./-]+$/.test(path.slice(root.length))
      ? `.${path.slice(root.length)}`
      : pathToFileURL(path).href;
  const source = paths.map(
    (path, index) => `export * as m${index} from ${JSON.stringify(specifierOf(path))};`,
  );
  // Node evaluates a URL only once, and the process may hold another copy of Sinter.
  const unique = Math.random().toString(36).slice(2);
  const path = join(root, `sinter-manifest-${unique}.mjs`);
  const manifest = new Module(path) as unknown as Compiling;
  if (!manifest._compile) return undefined;
  manifest._compile(source.join('\n'), path, 'module');
  return paths.map((_, index) => manifest.exports[`m${index}`]!);
}
