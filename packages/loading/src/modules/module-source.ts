import type { BundledCode, Problem, Staleness } from '#model';

export type Exports = Readonly<Record<string, unknown>>;

/** Gets the running code of a project's files. */
export interface ModuleSource {
  /** Whether the program runs the files themselves, or what a compiler made of them. */
  readonly runs: 'source' | 'output';
  /** The class that carries the mark of a type. It is absent where only a module's exports lead to its classes. */
  readonly marked?: (id: string) => Function | undefined;
  /** Whether `loadSync` can load a module that is not loaded yet. */
  readonly synchronous: boolean;
  /** The exports of each module that it has loaded, in the order of loading. */
  readonly loaded: ReadonlyMap<string, Exports>;
  /** Undefined if the module can only be loaded asynchronously. */
  loadSync(file: string): Exports | undefined;
  load(file: string): Promise<Exports>;
  /** Loads many modules at less cost than one by one, where it can. */
  loadTogether?(files: readonly string[]): Promise<void>;
  /** The project's file that a path in a call stack belongs to. */
  locate(path: string): { file: string; kind: 'source' | 'output' } | undefined;
  /** Whether the container loads the file itself, so that there is no build to be out of date. */
  isSource(file: string): boolean;
  /** The path that the container loads for a file. Undefined if it has none. */
  pathOf(file: string): string | undefined;
  /** What a file's build was compared with, if there is a sign that the two have drifted apart. */
  driftOf(file: string): 'source' | 'index' | undefined;
  /** Loads packages as the project's code does. Absent in a bundle. */
  readonly require?: NodeJS.Require;
  readonly staleness: Staleness;
  readonly codeCaches?: BundledCode['codeCaches'];
}

/** A module or class that cannot be had, for a reason that the user can mend. */
export class LoadFailure extends Error {
  readonly problem: Problem;

  constructor(problem: Problem, options?: ErrorOptions) {
    super(problem.message, options);
    this.problem = problem;
  }
}
