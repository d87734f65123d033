/** Where a project's sources and their compiled twins are. */
export interface Layout {
  readonly root: string;
  /** The absolute path of a project-relative file. */
  sourcePath(file: string): string;
  /** The absolute path of its compiled twin; `undefined` if its tsconfig emits none. */
  outputPath(file: string): string | undefined;
  /** The source file that an absolute path is, or would be the output of; `undefined` outside the project. */
  locate(path: string): { file: string; kind: 'source' | 'output' } | undefined;
  /** Whether one tsconfig compiles both files. Absent where no tsconfig is read. */
  compiledTogether?(file: string, other: string): boolean;
  /** What tsc would make of the file. Undefined if its tsconfig emits no JavaScript, or none is read. */
  emitOf?(file: string): Emit | undefined;
  /** The archive that a file belongs to; `undefined` for the project's own. */
  archiveOf?(file: string): ArchivePlace | undefined;
}

export interface Emit {
  readonly configFile: string;
  readonly keepsDecorators: boolean;
  readonly emitsMetadata: boolean;
  readonly emitsCommonJs: boolean;
}

/** An archive, and what decides whether its sources or its build run. */
export interface ArchivePlace {
  readonly name: string;
  /** Its real path. */
  readonly directory: string;
  /** `exports` if its package.json leads to its sources, `paths` if the project's tsconfig does; `never` if it has none. */
  readonly runsSource?: 'exports' | 'paths' | 'never';
}

/** The application's modules inside a bundle, where they are not files. */
export interface BundledCode {
  /** For a file that has beans, a function that evaluates it and gives its exports, or a promise of them. */
  readonly loaderOf: (file: string) => (() => unknown) | undefined;
  /** Whether the loaders may be synchronous. */
  readonly lazy: boolean;
  /** It was planned by `sinter generate`, and the code may have changed since. */
  readonly generated: boolean;
}

/** A compiled file that is not as it was when the portable index was written. */
export interface ChangedOutput {
  readonly path: string;
  /** Its source. Absent for a file that the index does not know. */
  readonly file?: string;
}

/** Where a project's code is, and how its files import each other. All files are relative to the project. */
export interface ProjectFiles {
  readonly layout: Layout;
  readonly bundle?: BundledCode | undefined;
  /** Set if the model came from the portable index, and not from the sources. */
  readonly changedOutputs?: readonly ChangedOutput[] | undefined;
  /** For each file that imports one of `targets` at run time, directly or not: the next file on a shortest way there. */
  importersOf(targets: readonly string[]): Map<string, string>;
  /** For each scanned file, those that it imports at run time. */
  importGraph(): Map<string, string[]>;
}
