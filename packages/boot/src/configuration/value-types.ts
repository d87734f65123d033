import type { Key } from '#api';
import type { Exclusion } from '#model';

/** The values that a setting can take. */
export interface ValueType<T> {
  /** Follows "must be". */
  readonly expected: string;
  readonly schema: object;
  accepts(value: unknown): value is T;
  /** Reads an environment variable. What it cannot read it returns as it is, for `accepts` to refuse. */
  parse(text: string): unknown;
}

function valueType<T>(
  expected: string,
  schema: object,
  accepts: (value: unknown) => boolean,
  parse: (text: string) => unknown = (text) => text,
): ValueType<T> {
  return { expected, schema, accepts: accepts as ValueType<T>['accepts'], parse };
}

const isText = (value: unknown): value is string => typeof value === 'string' && value !== '';

export const text = valueType<string>('a string that is not empty', { type: 'string', minLength: 1 }, isText);

export const flag = valueType<boolean>(
  'true or false',
  { type: 'boolean' },
  (value) => typeof value === 'boolean',
  (given) =>
    /^(?:true|1|yes|on)$/i.test(given) ? true : /^(?:false|0|no|off)$/i.test(given) ? false : given,
);

export const directoryOrFalse = valueType<string | false>(
  'a directory, or false',
  { anyOf: [text.schema, { const: false }] },
  (value) => value === false || isText(value),
  (given) => (flag.parse(given) === false ? false : given),
);

export function wholeNumber(minimum: number, maximum = 2 ** 31 - 1): ValueType<number> {
  return valueType(
    `a whole number from ${minimum} to ${maximum}`,
    { type: 'integer', minimum, maximum },
    (value) => typeof value === 'number' && Number.isInteger(value) && value >= minimum && value <= maximum,
    (given) => (/^[+-]?\d+(?:_\d+)*$/.test(given) ? Number(given.replaceAll('_', '')) : given),
  );
}

export const seconds = valueType<number>(
  'a number of seconds from 0 to 2000000',
  { type: 'number', minimum: 0, maximum: 2_000_000 },
  (value) => typeof value === 'number' && value >= 0 && value <= 2_000_000,
  (given) => (/^\d+(?:\.\d+)?$/.test(given) ? Number(given) : given),
);

export function oneOf<const T extends string>(...choices: T[]): ValueType<T> {
  return valueType(
    `one of ${choices.join(', ')}`,
    { enum: choices },
    (value) => choices.includes(value as T),
    (given) =>
      choices.find((choice) => choice.toLowerCase() === given.toLowerCase().replaceAll('-', '_')) ?? given,
  );
}

function compiles(source: string): boolean {
  try {
    return new RegExp(source) instanceof RegExp;
  } catch {
    return false;
  }
}

export const pattern = valueType<string>(
  'a regular expression in a string, ALL or NONE',
  text.schema,
  (value) => isText(value) && compiles(value),
  (given) => (/^(?:all|none)$/i.test(given) ? given.toUpperCase() : given),
);

/** Splits at the commas that stand outside braces and angle brackets, as in globs and type arguments. */
function parseList(given: string): unknown {
  if (!given.startsWith('['))
    return given
      .split(/,(?![^{<]*[}>])/)
      .map((item) => item.trim())
      .filter(isText);
  try {
    return JSON.parse(given);
  } catch {
    return given;
  }
}

function listOf<T>(
  expected: string,
  items: object,
  acceptsItem: (item: unknown) => boolean,
): ValueType<readonly T[]> {
  return valueType(
    expected,
    { type: 'array', items },
    (value) => Array.isArray(value) && value.every(acceptsItem),
    parseList,
  );
}

export const texts = listOf<string>('a list of strings', text.schema, isText);

export const keys = listOf<Key<unknown>>(
  'a list of class names, or in code of classes',
  text.schema,
  (item) => isText(item) || typeof item === 'function',
);

const EXCLUSION_KEYS = ['pattern', 'ifEnv', 'ifPackageAvailable', 'ifPackageNotAvailable'];

export const exclusions = listOf<string | Exclusion>(
  'a list of globs, or of objects with a pattern and any of ifEnv, ifPackageAvailable and ifPackageNotAvailable',
  {
    anyOf: [
      text.schema,
      {
        type: 'object',
        required: ['pattern'],
        properties: Object.fromEntries(EXCLUSION_KEYS.map((key) => [key, text.schema])),
        additionalProperties: false,
      },
    ],
  },
  (item) =>
    isText(item) ||
    (typeof item === 'object' &&
      item !== null &&
      isText((item as Exclusion).pattern) &&
      Object.entries(item).every(
        ([key, value]) => EXCLUSION_KEYS.includes(key) && (value === undefined || isText(value)),
      )),
);
