export interface Command {
  readonly name: string;
  /** As the usage text shows them. */
  readonly parameters: string;
  readonly summary: string;
  /** Resolves to the exit code. */
  run(args: string[]): Promise<number>;
}

/** The command line is wrong, not the project. */
export class UsageError extends Error {}
