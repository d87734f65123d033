import type { IncomingMessage } from 'node:http';
import { inspect } from 'node:util';
import { SinterError } from '#api';
import { nearestName } from '#resolution';

/** The attributes of the session cookie. It is always `HttpOnly`. */
export interface CookieOptions {
  /** Default: `sinter.sid`. */
  name?: string;
  /** Default: `/`. */
  path?: string;
  domain?: string;
  /** Default: `'auto'`, which is to say over TLS. */
  secure?: boolean | 'auto';
  /** Default: `'Lax'`. */
  sameSite?: 'Lax' | 'Strict' | 'None';
}

/**
 * What all adapters take.
 *
 * @example
 * ```ts
 * app.use(contexts(container, { mapping: '/shop/**', cookie: { name: 'shop' } }));
 * ```
 */
export interface HttpOptions {
  /** The paths that get contexts, as globs or regular expressions. Default: all. */
  mapping?: string | RegExp | (string | RegExp)[];
  cookie?: CookieOptions;
  /** Whether to believe `X-Forwarded-Proto` about TLS. Default: false. */
  trustProxy?: boolean;
  /**
   * Milliseconds for which the contexts wait for `res.end()` after a client has gone, where the handler
   * gave no promise to wait for. Default: 10,000.
   */
  disconnectTimeout?: number;
}

export type Rules = Readonly<Record<string, readonly [expected: string, test: (value: unknown) => boolean]>>;

const matches = (pattern: RegExp) => (value: unknown) => typeof value === 'string' && pattern.test(value);
const isPattern = (value: unknown): boolean => value instanceof RegExp || matches(/^[/*]/)(value);

export const POSITIVE: Rules[string] = [
  'a whole number from 1 to 2147483647',
  (value) => Number.isInteger(value) && (value as number) > 0 && (value as number) < 2 ** 31,
];

export const HTTP_RULES: Rules = {
  mapping: [
    'a glob that starts with "/", a RegExp, or a list of them',
    (value) => [value].flat().every(isPattern),
  ],
  cookie: ['an object', (value) => typeof value === 'object'],
  trustProxy: ['true or false', (value) => typeof value === 'boolean'],
  disconnectTimeout: POSITIVE,
};

export const COOKIE_RULES: Rules = {
  name: ['a cookie name, such as "sid"', matches(/^[\w!#$%&'*+.^`|~-]+$/)],
  path: ['a path without ";" or spaces', matches(/^\/[!-:<-~]*$/)],
  domain: ['a domain name', matches(/^[\w.-]+$/)],
  secure: ['true, false or "auto"', (value) => typeof value === 'boolean' || value === 'auto'],
  sameSite: ['"Lax", "Strict" or "None"', matches(/^(?:Lax|Strict|None)$/)],
};

export function checkOptions(place: string, options: object, rules: Rules): void {
  if (typeof options !== 'object' || options === null)
    throw new SinterError('invalid-argument', `${place} must be an object, but is ${inspect(options)}.`);
  for (const [key, value] of Object.entries(options)) {
    if (!Object.hasOwn(rules, key)) {
      const near = nearestName(key, Object.keys(rules));
      const fix = near ? `Did you mean "${near}"?` : `It takes ${Object.keys(rules).join(', ')}.`;
      throw new SinterError('invalid-argument', `There is no "${key}" in ${place}.\n${fix}`);
    }
    const [expected, test] = rules[key]!;
    if (value !== undefined && !test(value)) {
      throw new SinterError(
        'invalid-argument',
        `"${key}" in ${place} must be ${expected}, but is ${inspect(value)}.`,
      );
    }
  }
}

/** A request as a framework presents it. */
export interface Incoming {
  readonly raw: IncomingMessage;
  /** As the client sent it, before any router has rewritten it. */
  readonly url: string;
  readonly native: unknown;
}
