import type { CompiledModule, Import } from '../compile/compiled-module.js';

/** The module that a specifier leads to from a file: undefined if there is none, and `opaque` if its exports cannot be read. */
export type ModuleLookup = (
  importer: string,
  specifier: string,
) => { path: string; module: CompiledModule } | 'opaque' | undefined;

/**
 * Whether TypeScript, which sees all files, would have left the import out. A compiler that sees one file keeps an
 * import that only the metadata of a decorator, or an export, mentions.
 */
export function namesOnlyTypes(
  importer: string,
  { specifier, maybeTypes, bindings, reexports }: Import,
  lookUp: ModuleLookup,
): boolean {
  const names = [...bindings, ...reexports];
  return (
    names.length > 0 &&
    maybeTypes?.length === bindings.length &&
    !names.some(([, name]) => mayExport(importer, specifier, name, lookUp))
  );
}

/** False if the module is known not to export the name. */
export function mayExport(
  importer: string,
  specifier: string,
  name: string,
  lookUp: ModuleLookup,
  seen = new Set<string>(),
): boolean {
  const found = lookUp(importer, specifier);
  if (found === undefined) return false;
  if (found === 'opaque' || name === '*' || !found.module.hasModuleSyntax) return true;
  const { path, module } = found;
  if (module.locals.some(([exported]) => exported === name)) return true;
  if (seen.size === seen.add(`${path}\0${name}`).size) return false;
  for (const each of module.imports) {
    const [, imported] = each.reexports.find(([exported]) => exported === name) ?? [];
    if (imported !== undefined) return mayExport(path, each.specifier, imported, lookUp, seen);
  }
  return (
    name !== 'default' &&
    module.imports.some((each) => each.star && mayExport(path, each.specifier, name, lookUp, seen))
  );
}
