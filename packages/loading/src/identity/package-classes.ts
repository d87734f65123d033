// The classes of installed packages and of Node, which are known by the exports that the app imports.
import { existsSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { markedWith } from '#api';
import type { PackageExport, TypeId } from '#model';
import type { ModuleSource } from '../modules/module-source.js';
import { inspectDeclaringPath } from './declaring-path.js';

/** What the package exports under that name. Without `force`, no package is loaded for it. */
export function packageExport(
  id: TypeId,
  [from, name]: PackageExport,
  modules: ModuleSource | undefined,
  force: boolean,
): unknown {
  const require = modules?.require;
  try {
    const exports: unknown = isBuiltin(from)
      ? process.getBuiltinModule(from)
      : require && (force || require.cache[require.resolve(from)]) && require(from);
    const found =
      name === 'default' && typeof exports === 'function'
        ? exports
        : name.split('.').reduce<unknown>((holder, key) => Reflect.get(Object(holder), key), exports);
    return markedWith(id) ?? found;
  } catch {
    // A package of types only, or one that only `import` can load, has no class to compare with.
    return markedWith(id);
  }
}

/**
 * Whether the class is the package's export of that name, in either module format or under a subpath.
 * Undefined if that cannot be found out.
 */
export function isExportedAs(
  id: TypeId,
  route: PackageExport,
  type: Function,
  modules: ModuleSource,
): boolean | undefined {
  const from = isBuiltin(route[0]) ? route[0] : packageAt(`/node_modules/${route[0]}`)!;
  const manifest = manifestOf(from, modules);
  // The program has imported a package that has only ES modules, so `require` finds it loaded.
  const hasOneFormat =
    manifest?.type === 'module' && !JSON.stringify(manifest.exports ?? '').includes('"require"');
  const loaded = packageExport(id, route, modules, hasOneFormat);
  if (loaded === type) return true;
  if (isBuiltin(from) || (modules.bundled && loaded !== undefined)) return false;
  const path = modules.bundled ? undefined : inspectDeclaringPath(type);
  if (path === undefined) return packageExport(id, route, modules, true) === type || undefined;

  const declaring = packageAt(path);
  const exported = declaring === from ? type : packageExport(id, route, modules, true);
  if (exported === type) return true;
  // The package may pass on a class of one of its dependencies.
  if (typeof exported === 'function')
    return declaring !== undefined && declaring === packageAt(inspectDeclaringPath(exported));
  return (
    declaring !== undefined &&
    Object.hasOwn({ ...manifest?.dependencies, ...manifest?.optionalDependencies }, declaring)
  );
}

function packageAt(path = ''): string | undefined {
  return /.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(path.replaceAll('\\', '/'))?.[1];
}

interface Manifest {
  readonly type?: string;
  readonly exports?: unknown;
  readonly dependencies?: object;
  readonly optionalDependencies?: object;
}

function manifestOf(name: string, { require }: ModuleSource): Manifest | undefined {
  const path = require?.resolve
    .paths(name)
    ?.map((directory) => join(directory, name, 'package.json'))
    .find(existsSync);
  return path === undefined ? undefined : (JSON.parse(readFileSync(path, 'utf8').trim()) as Manifest);
}
