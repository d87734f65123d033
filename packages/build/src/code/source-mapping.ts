import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { decode, encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec';
import { LINE_BREAK } from './edits.js';
import { isInstalled } from './file-kinds.js';

/** The source map of one module, in a form in which those of many can be joined as text. */
export interface SourceMapping {
  /** Absolute paths. */
  readonly sources: readonly string[];
  readonly mappings: string;
  /** A segment that leads from the last one of `mappings` to the start of the next module's first source. */
  readonly toNextModule: string;
}

/** Gives a mapping with exactly as many lines as the code, and no names. Without `mappings`, each line stands for itself. */
export function mappingOf(
  sources: readonly string[],
  mappings: string | undefined,
  code: string,
): SourceMapping {
  const count = (code.match(LINE_BREAK)?.length ?? 0) + 1;
  if (mappings === undefined)
    return {
      sources,
      mappings: `AAAA${';AACA'.repeat(count - 1)}`,
      toNextModule: segmentToNextModule([0, 0, count - 1, 0], 1),
    };
  const lines = decode(mappings).slice(0, count);
  let last: SourceMapSegment = [0, 0, 0, 0];
  for (const line of lines) {
    for (const segment of line) {
      if (segment.length === 5) segment.pop();
      if (segment.length > 1) last = segment;
    }
  }
  return {
    sources,
    mappings: encode(lines) + ';'.repeat(count - Math.max(1, lines.length)),
    toNextModule: segmentToNextModule(last, sources.length),
  };
}

function segmentToNextModule(
  [, source = 0, line = 0, column = 0]: SourceMapSegment,
  sources: number,
): string {
  return encode([[[0, sources - source, -line, -column]]]);
}

/** The line of the source that a line of the code comes from. */
export function sourceLine({ mappings }: SourceMapping, line: number): number {
  return (decode(mappings)[line - 1]?.[0]?.[2] ?? line - 1) + 1;
}

/** The map that a compiler has left with a file. Those of installed packages are not worth their time. */
export function readAdjacentMap(
  path: string,
  url: string,
): { sources: string[]; mappings: string } | undefined {
  if (isInstalled(path)) return undefined;
  try {
    const inline = /^data:[^,]*;base64,(.*)/.exec(url)?.[1];
    const place = inline === undefined ? resolve(dirname(path), decodeURIComponent(url)) : path;
    const text =
      inline === undefined ? readFileSync(place, 'utf8') : Buffer.from(inline, 'base64').toString();
    const {
      sources,
      sourceRoot = '',
      mappings,
    } = JSON.parse(text) as { sources: string[]; sourceRoot?: string; mappings: unknown };
    const absolute = (source: string): string =>
      source.startsWith('file:') ? fileURLToPath(source) : resolve(dirname(place), sourceRoot, source);
    return typeof mappings === 'string' && sources.length > 0
      ? { sources: sources.map(absolute), mappings }
      : undefined;
  } catch {
    // The file then stands for itself.
    return undefined;
  }
}
