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
  /** The class that carries the mark of a type, if its module has run. */
  readonly marked: (id: string) => Function | undefined;
  readonly codeCaches?: (() => CodeCaches) | undefined;
}

/** Of the chunks of a built directory that have been loaded, how many V8 took from their code caches, and how many not. */
export interface CodeCaches {
  used: number;
  rejected: number;
}

/** Whether the running code can differ from an image's model, and what a user is told when it does. */
export interface Staleness {
  readonly isPossible: boolean;
  /** Of the two, the model is the newer one, and so says what is meant. */
  readonly modelIsNewer: boolean;
  readonly code: 'stale-output' | 'stale-wiring';
  /** The start of the message, up to the colon before the difference itself. */
  describe(file: string): string;
  /** The remedy, as a sentence. */
  readonly fix: string;
  /** The remedy, as a clause for use in another sentence. */
  readonly commands: string;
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
  readonly staleness: Staleness;
  /** Set if the model came from the portable index, and not from the sources. */
  readonly changedOutputs?: readonly ChangedOutput[] | undefined;
  /** For each file that imports one of `targets` at run time, directly or not: the next file on a shortest way there. */
  importersOf(targets: readonly string[]): Map<string, string>;
  /** For each scanned file, those that it imports at run time. */
  importGraph(): Map<string, string[]>;
}
