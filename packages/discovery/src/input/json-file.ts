import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import type * as Jsonc from 'jsonc-parser';
import { SinterError } from '#api';
import { LineMap, type Position } from './line-map.js';
import { readTextFile, UNDECODED } from './text-file.js';

export interface JsonSyntaxError extends Position {
  readonly reason: string;
}

/** Parses JSON that may have comments and trailing commas. Text without a value is an empty object. */
export function parseJson(text: string): { value?: unknown; error?: JsonSyntaxError } {
  try {
    return { value: JSON.parse(text) };
  } catch {
    const jsonc = createRequire(import.meta.url)('jsonc-parser') as typeof Jsonc;
    const errors: Jsonc.ParseError[] = [];
    const tree = jsonc.parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
    const [first] = errors;
    // The round trip gives objects the prototype that they have when `JSON.parse` succeeds.
    if (!first) return { value: tree ? JSON.parse(JSON.stringify(jsonc.getNodeValue(tree))) : {} };
    const words = jsonc.printParseErrorCode(first.error).replace(/\B[A-Z]/g, ' $&');
    return { error: { reason: words.toLowerCase(), ...new LineMap(text).position(first.offset) } };
  }
}

/** The same for settings, where a path that was not decoded would silently match nothing. Comments may hold anything. */
export function parseSettings(text: string): ReturnType<typeof parseJson> {
  const parsed = parseJson(text);
  if (parsed.error || !text.includes(UNDECODED) || !JSON.stringify(parsed.value).includes(UNDECODED))
    return parsed;
  const reason = 'it is in a legacy code page, and must be saved as UTF-8';
  return { error: { reason, ...new LineMap(text).position(text.indexOf(UNDECODED)) } };
}

/** Reads JSON that may have comments and trailing commas. Resolves to `undefined` if there is no such file. */
export async function readJsonFile(path: string): Promise<unknown> {
  let text: string;
  try {
    // Most optional files are absent, and an exception costs more than this check.
    if (!statSync(path, { throwIfNoEntry: false })) return undefined;
    text = readTextFile(path);
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    if (code === 'ENOENT' || code === 'ENOTDIR') return undefined;
    const message = `${path} cannot be read (${code}). Make it a file that this process may read.`;
    throw new SinterError('invalid-configuration', message, { cause });
  }
  const { value, error } = parseSettings(text);
  if (!error) return value;
  throw new SinterError(
    'invalid-configuration',
    `${path}:${error.line}:${error.column} is not valid JSON: ${error.reason}. Correct the syntax; comments and trailing commas are allowed.`,
  );
}

export type JsonObject = Readonly<Record<string, unknown>>;

export function asObject(value: unknown): JsonObject | undefined {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
    ? (value as JsonObject)
    : undefined;
}

export function asStrings(value: unknown): string[] | undefined {
  return Array.isArray(value) ? value.filter((item) => typeof item === 'string') : undefined;
}
