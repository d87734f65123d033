import type * as Jsonc from 'jsonc-parser';
import { LineMap, type Position } from './line-map.js';
import { UNDECODED } from './text-file.js';

export interface JsonSyntaxError extends Position {
  readonly reason: string;
}

/** Parses JSON that may have comments and trailing commas. Text without a value is an empty object. */
export function parseJson(text: string): { value?: unknown; error?: JsonSyntaxError } {
  try {
    return { value: JSON.parse(text) };
  } catch {
    const jsonc = require('jsonc-parser') as typeof Jsonc;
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
