import { nearestName } from '#resolution';

export interface Option {
  readonly summary: string;
  /** How the help names its value. An option without one is a switch. */
  readonly value?: string;
  readonly repeats?: boolean;
  /** The value may be left out, and so has to follow an equals sign. */
  readonly optional?: boolean;
}

export interface Invocation {
  /** The project's directory. */
  readonly root: string;
  /** The path that was given, from which `root` was found. */
  readonly directory: string;
  /** One for each of the command's `operands`. */
  readonly operands: readonly string[];
  readonly options: Readonly<Record<string, string | boolean | undefined>>;
  /** The values of each option that `repeats`. */
  readonly lists: Readonly<Record<string, readonly string[] | undefined>>;
  /** What follows `--`, for a command that `runsEntry`. */
  readonly rest: readonly string[];
  readonly json: boolean;
}

/** What a command found, in both of its forms. */
export interface Outcome {
  readonly data: object;
  readonly text: string;
  /** Makes the exit code 1. */
  readonly failed?: boolean;
}

export interface Command {
  readonly name: string;
  /** The arguments that it needs before the optional directory. */
  readonly operands?: readonly string[];
  /** Its first operand is the app's entry point, which stands for the directory. */
  readonly runsEntry?: boolean;
  readonly summary: string;
  /** Besides `--json` and `--help`. */
  readonly options?: Readonly<Record<string, Option>>;
  /** The process ends once the outcome is printed, so a command that serves or watches stays pending. */
  run(invocation: Invocation): Promise<Outcome>;
}

/** The command line is wrong, not the project. */
export class UsageError extends Error {}

export function wholeNumber({ options }: Invocation, name: string, fallback: number, minimum = 1): number {
  const given = options[name];
  if (given === undefined) return fallback;
  if (/^\d{1,6}$/.test(String(given)) && Number(given) >= minimum) return Number(given);
  throw new UsageError(`--${name} is "${given}". It must be a whole number from ${minimum} to 999999.`);
}

/** A sentence to append to a complaint about `wrong`, or nothing. */
export function suggestion(wrong: string, names: Iterable<string>): string {
  const nearest = nearestName(wrong, names);
  return nearest === undefined ? '' : ` Did you mean ${nearest}?`;
}
