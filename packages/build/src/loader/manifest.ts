// The form of a built directory. Its loader is copied into it, so it needs no version: no other build of Sinter reads it.
import type { EmbeddedProject, PackedPlan } from '#image';
import type { Definition, Format, Target } from './host.js';

/** The directory, inside the built one, that holds all but the app's own files. */
export const OWN_DIRECTORY = 'sinter';
/** It holds the manifest too, so that replacing this one file switches a directory from one build to the next. */
export const LOADER = 'loader.cjs';
/** The modules of built-in packages take themselves to be here, beside those of their files that they read. */
export const PACKAGES = `${OWN_DIRECTORY}/node_modules`;
/** A module's number is that of its chunk, followed by this many bits for its position there. */
export const POSITION_BITS = 12;

/** What a chunk has for each module. Its place is its path from the built directory. */
export type ChunkEntry = readonly [
  kind: Definition['kind'],
  run: Function,
  place: string,
  requests?: Definition['requests'],
  detectedNames?: readonly string[],
];

/** The key of a call of `require` or `import`, which leads to a target. */
export function requestKey(specifier: string, format: Format): string {
  return `${format[0]} ${specifier}`;
}

/** The key of a call of `require.resolve` or `import.meta.resolve`, which leads to a place or an external target. */
export function locationKey(specifier: string, format: Format): string {
  return `${format[0]}? ${specifier}`;
}

/** Where the built directory keeps a file whose place is above it. */
export function placeInside(place: string): string {
  const [ups] = /^(?:\.\.(?:\/|$))*/.exec(place)!;
  return ups ? `${OWN_DIRECTORY}/above/${Math.ceil(ups.length / 3)}/${place.slice(ups.length)}` : place;
}

/** A file of a package that is not built in. */
export interface External {
  readonly specifier: string;
  /** The name under which the built package.json lists the package. */
  readonly name: string;
  readonly file: string;
  /** Where else the package may be, from the built directory: as the project has it installed, or as a copy. */
  readonly homes: readonly string[];
  readonly detectedNames?: readonly string[] | undefined;
}

/** What the container needs. Absent for an app that does not use Sinter. */
export interface ContainerManifest {
  /** Sinter's main module, and that of its marks. */
  readonly sinter: readonly [core: Target, marks: Target];
  /** The files that have beans, sorted, and the number of each. */
  readonly files: readonly string[];
  readonly modules: readonly number[];
  readonly project: Omit<EmbeddedProject, 'modules' | 'plans'>;
  /** The names of the files that hold the model and the plans. */
  readonly modelFile: string;
  readonly plansFile: string;
  readonly plans: readonly (Omit<PackedPlan, 'sections'> & {
    readonly sections: readonly (readonly [start: number, length: number])[];
  })[];
}

export interface Manifest {
  readonly chunks: readonly string[];
  /** By their targets. Any other string is the name of a module of Node. */
  readonly externals: Readonly<Record<string, External>>;
  /** The modules that code may ask for by a path, by their places. */
  readonly places: Readonly<Record<string, number>>;
  /** The packages that code may ask for by a computed name, by their request keys. */
  readonly packages: Readonly<Record<string, Target>>;
  /** The places that relative specifiers lead to when a library resolves them from its caller's file, which is a chunk. */
  readonly relatives: Readonly<Record<string, string | undefined>>;
  /** The places above the built directory of which it has a copy. True if the copy counts even where the place exists. */
  readonly above: Readonly<Record<string, boolean>>;
  readonly container?: ContainerManifest | undefined;
  /** Whether the deferred imports are evaluated once the process is idle. */
  readonly loadsWhenIdle: boolean;
}
