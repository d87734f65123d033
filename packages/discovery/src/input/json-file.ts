import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { SinterError } from '#api';
import { readTextFile, UNDECODED } from './text-file.js';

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
  try {
    if (!text.includes(UNDECODED)) return JSON.parse(text);
  } catch {
    // The lenient parser is loaded only for a file that needs it.
  }
  const { value, error } = (await import('./lenient-json.js')).parseSettings(text);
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

export function readManifest(directory: string): JsonObject | undefined {
  const path = join(directory, 'package.json');
  if (!existsSync(path)) return undefined;
  try {
    return asObject(JSON.parse(readTextFile(path))) ?? {};
  } catch {
    return {};
  }
}
