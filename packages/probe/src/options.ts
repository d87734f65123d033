import { inspect } from 'node:util';
import { SinterError } from '#api';

/** What `probe()` records, and how much of it is kept. */
export interface ProbeOptions {
  /** How many call trees are kept. With 0, methods are left alone. Default: 200. */
  invocations?: number;
  /** How many calls one tree may hold. Default: 200. */
  callsPerTree?: number;
  /** How many events are kept. Default: 200. */
  events?: number;
  /** Beans and events are not recorded if one of these finds a match in their name, or in `file#Name`. */
  exclude?: readonly (string | RegExp)[];
  /** The same for beans alone. */
  excludeCalls?: readonly (string | RegExp)[];
  /** The same for events alone. */
  excludeEvents?: readonly (string | RegExp)[];
  /** Whether getters and setters are recorded like methods. Default: false. */
  accessors?: boolean;
  /** Whether to show arguments, results, payloads, error messages and the keys of contexts. Default: false. */
  values?: boolean;
}

type NameTest = (...names: string[]) => boolean;

export interface Recording extends Required<
  Omit<ProbeOptions, 'exclude' | 'excludeCalls' | 'excludeEvents'>
> {
  readonly excludesCalls: NameTest;
  readonly excludesEvents: NameTest;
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
    excludeCalls = [],
    excludeEvents = [],
    accessors = false,
    values = false,
    ...rest
  } = options;
  for (const name of Object.keys(rest))
    refuse(
      "an option's name",
      name,
      'invocations, callsPerTree, events, exclude, excludeCalls, excludeEvents, accessors or values',
    );
  for (const [name, size, least] of [
    ['invocations', invocations, 0],
    ['callsPerTree', callsPerTree, 1],
    ['events', events, 0],
  ] as const) {
    if (!Number.isSafeInteger(size) || size < least) refuse(name, size, `a whole number from ${least}`);
  }
  for (const [name, value] of Object.entries({ values, accessors }))
    if (typeof value !== 'boolean') refuse(name, value, 'true or false');
  for (const [name, list] of Object.entries({ exclude, excludeCalls, excludeEvents }))
    if (!Array.isArray(list)) refuse(name, list, 'a list of patterns');
  const [excludesCalls, excludesEvents] = [
    testOf([...exclude, ...excludeCalls]),
    testOf([...exclude, ...excludeEvents]),
  ];
  return { invocations, callsPerTree, events, accessors, values, excludesCalls, excludesEvents };
}

function testOf(list: readonly unknown[]): NameTest {
  const patterns = list.map(patternOf);
  // Unlike `test`, `search` does not depend on where a global expression last stopped.
  return (...names) => patterns.some((pattern) => names.some((name) => name.search(pattern) >= 0));
}
