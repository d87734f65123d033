import type { TypeId } from '#model';
import type { Unit } from './unit.js';

/** The declarations of installed packages, as the linker asks for them. */
export interface LibrarySource {
  /** The module that a specifier names, and then, if that differs, the one for the other module format. */
  modules(from: Unit, specifier: string): Iterable<Unit>;
  /** The modules that may give `module` an export of that name, which it does not declare itself. */
  alsoExporting(module: Unit, name: string): Iterable<Unit>;
}

/** A declaration that a file needs, and how the file imports it, if it does. */
export type LibraryUse = readonly [id: TypeId, specifier?: string, name?: string];
