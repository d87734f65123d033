// The form of a built directory. Its loader is copied into it, so it needs no version: no other build of Sinter reads it.
import type { Target } from '#compiling';
import type { EmbeddedProject, PackedPlan } from '#discovery';
import type { Definition } from './host.js';

/** The directory, inside the built one, that holds all but the entry points. */
export const OWN_DIRECTORY = 'sinter';
export const MANIFEST = 'manifest.json';
export const LOADER = 'loader.cjs';
export const MODEL = 'model.json';
export const PLANS = 'plans.bin';
/** A module's number is that of its chunk, followed by this many bits for its position there. */
export const POSITION_BITS = 12;

/** Where a module takes itself to be, from the built directory, and what its calls of `require` and `import` lead to. */
export type Place = readonly [path: string, targets: Readonly<Record<string, Target>>];

/** What a chunk has for each module. */
export type Entry = Function | readonly [kind: Definition['kind'], run: Function, place?: Place];

export function requestKey(specifier: string, format: 'import' | 'require'): string {
  return `${format[0]} ${specifier}`;
}

/** A file of a package that is not built in. `installed` leads from the built directory to where the build found the package. */
export interface External {
  readonly specifier: string;
  readonly name: string;
  readonly installed: string;
  readonly file: string;
}

export interface Manifest {
  readonly chunks: readonly string[];
  /** By their targets. Any other string is the name of a module of Node. */
  readonly externals: Readonly<Record<string, External>>;
  /** Sinter's main module, and that of its marks. */
  readonly sinter: readonly [core: Target, marks: Target];
  /** The files that have beans, sorted, and the number of each. */
  readonly files: readonly string[];
  readonly modules: readonly number[];
  readonly project: Omit<EmbeddedProject, 'modules' | 'plans'>;
  readonly plans: readonly (Omit<PackedPlan, 'sections'> & {
    readonly sections: readonly (readonly [start: number, length: number])[];
  })[];
}
