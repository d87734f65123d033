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
 * evaluates one graph, which at 5,000 modules takes a fifth less time than a `require` for each.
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
  // Node throws and catches two errors for each import of a package, and their stacks take about 6% of the
  // whole load. Nothing runs before the graph is linked, and then this is the first module that does.
  const limit = Error.stackTraceLimit;
  const restore = `data:text/javascript,Reflect.set(Error,'stackTraceLimit',${typeof limit === 'number' ? limit : undefined})//${unique}`;
  Reflect.set(Error, 'stackTraceLimit', 0);
  try {
    manifest._compile([`import "${restore}";`, ...source].join('\n'), path, 'module');
  } finally {
    // A module that has run may have set a limit of its own.
    if (Error.stackTraceLimit === 0) Reflect.set(Error, 'stackTraceLimit', limit);
  }
  return paths.map((_, index) => manifest.exports[`m${index}`]!);
}
