import { inspect } from 'node:util';
import { SinterError } from '#api';

export interface ProbeOptions {
  /** How many call trees are kept. With 0, methods are left alone. Default: 200. */
  invocations?: number;
  /** How many calls one tree may hold. Default: 200. */
  callsPerTree?: number;
  /** How many events are kept. Default: 200. */
  events?: number;
  /** Beans and events are not recorded if one of these finds a match in their name, or in `file#Name`. */
  exclude?: readonly (string | RegExp)[];
  /** Whether to show arguments, results, payloads, error messages and the keys of contexts. Default: false. */
  values?: boolean;
}

export interface Recording extends Required<Omit<ProbeOptions, 'exclude'>> {
  readonly excludes: (...names: string[]) => boolean;
}

function refuse(name: string, value: unknown, expected: string): never {
  throw new SinterError(
    'invalid-argument',
    `probe() was given ${inspect(value)} as ${name}. It must be ${expected}.`,
  );
}

function patternOf(pattern: unknown): RegExp {
  if (pattern instanceof RegExp) return pattern;
  if (typeof pattern !== 'string') refuse('a pattern in exclude', pattern, 'a string or a RegExp');
  try {
    return new RegExp(pattern);
  } catch {
    return refuse('a pattern in exclude', pattern, 'a valid regular expression');
  }
}

export function readOptions(options: ProbeOptions): Recording {
  if (typeof options !== 'object' || options === null) refuse('its options', options, 'an object');
  const {
    invocations = 200,
    callsPerTree = 200,
    events = 200,
    exclude = [],
    values = false,
    ...rest
  } = options;
  for (const name of Object.keys(rest))
    refuse("an option's name", name, 'invocations, callsPerTree, events, exclude or values');
  for (const [name, size, least] of [
    ['invocations', invocations, 0],
    ['callsPerTree', callsPerTree, 1],
    ['events', events, 0],
  ] as const) {
    if (!Number.isSafeInteger(size) || size < least) refuse(name, size, `a whole number from ${least}`);
  }
  if (typeof values !== 'boolean') refuse('values', values, 'true or false');
  if (!Array.isArray(exclude)) refuse('exclude', exclude, 'a list of patterns');
  const patterns = exclude.map(patternOf);
  // Unlike `test`, `search` does not depend on where a global expression last stopped.
  const excludes = (...names: string[]): boolean =>
    patterns.some((pattern) => names.some((name) => name.search(pattern) >= 0));
  return { invocations, callsPerTree, events, values, excludes };
}
