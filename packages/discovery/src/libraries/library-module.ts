import { LIBRARIES, type NamedType, type PackageExport, type SourceModule, type TypeId } from '#model';
import type { LibraryUse } from '../link/library-source.js';

/** Linked declarations of packages, each with the further ones that it needs. The index keeps them from boot to boot. */
export type LibraryTypes = readonly (readonly [NamedType, needs: readonly TypeId[]])[];

/** The declarations that the files use, and all that those need. `link` is asked for those that are not `known`. */
export function collectLibraryTypes(
  uses: readonly LibraryUse[],
  known: LibraryTypes,
  link: (id: TypeId) => [NamedType, LibraryUse[]],
): { types: LibraryTypes; module: string } {
  const earlier = new Map(known.map((each) => [each[0].id, each]));
  const routes = new Map<TypeId, Map<string, PackageExport>>();
  for (const [id, specifier, name] of uses) {
    if (!routes.has(id)) routes.set(id, new Map());
    if (specifier !== undefined) routes.get(id)!.set(`${specifier}#${name}`, [specifier, name!]);
  }
  const types: LibraryTypes[number][] = [];
  for (const id of routes.keys()) {
    const [declaration, needed] = earlier.get(id) ?? link(id);
    const needs = needed.map((each) => (typeof each === 'string' ? each : each[0]));
    types.push([declaration, needs]);
    for (const each of needs) if (!routes.has(each)) routes.set(each, new Map());
  }
  types.sort(([a], [b]) => (a.id < b.id ? -1 : 1));
  const exportsOf = (id: TypeId): PackageExport[] =>
    [...routes.get(id)!].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, route]) => route);
  const module: SourceModule = {
    file: LIBRARIES,
    types: types.map(([type]) => ({ ...type, exports: exportsOf(type.id) })),
  };
  return { types, module: types.length > 0 ? JSON.stringify(module) : '' };
}
