import { Module } from 'node:module';
import { join, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Exports } from './module-source.js';

interface Compiling {
  exports: Record<string, Exports>;
  _compile(source: string, path: string, format: 'module'): void;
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
  const missing = paths.filter((path) => !required.has(path));
  if (missing.length === 0) return paths.map((path) => required.get(path)!);
  const source = missing.map(
    (path, index) => `export * as m${index} from ${JSON.stringify(specifierOf(path))};`,
  );
  compilesInMemory ??= canCompile(root);
  const exports = compilesInMemory ? compile(root, source.join('\n')) : undefined;
  if (!exports) return undefined;
  missing.forEach((path, index) => required.set(path, exports[`m${index}`]!));
  return paths.map((path) => required.get(path)!);
}

/** Node never unloads a module, so a later boot in the process must not make another for the same files. */
const required = new Map<string, Exports>();

let compilesInMemory: boolean | undefined;

/** Other runtimes have a `_compile` that ignores the text, or that takes only CommonJS. */
function canCompile(root: string): boolean {
  try {
    return 'works' in compile(root, 'export const works = true;');
  } catch {
    return false;
  }
}

function compile(root: string, source: string): Compiling['exports'] {
  // Node evaluates a URL only once, and the process may hold another copy of Sinter.
  const path = join(root, `sinter-manifest-${Math.random().toString(36).slice(2)}.mjs`);
  const manifest = new Module(path) as unknown as Compiling;
  manifest._compile(source, path, 'module');
  return manifest.exports;
}
