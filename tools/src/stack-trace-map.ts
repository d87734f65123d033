// The package's source maps serve stack traces only. A full map is twice the size of the code that it describes.
import { decode, encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec';

/** V8 places a stack frame at a `new`, an `await` or a call. esbuild writes the call of an import as `(0, import_a.b)()`. */
const FRAME_POSITION = /^(?:new |await |[\w$#]*\(|import_[\w$.]+\)\()/;

/**
 * Cuts the source map of `code` down to what a stack trace needs. Every position still leads to the right file and
 * line, and each call to the right column too. The sources' text and the original names are left out.
 */
export function stackTraceMap(map: string, code: string): string {
  const { version, sources, mappings } = JSON.parse(map) as {
    version: number;
    sources: string[];
    mappings: string;
  };
  const lines = code.split('\n');
  const kept = decode(mappings).map((segments, line) =>
    segments
      .filter(
        (segment, index) =>
          !isSameSourceLine(segment, segments[index - 1]) ||
          FRAME_POSITION.test(lines[line]!.slice(segment[0])),
      )
      .map(withoutName),
  );
  return JSON.stringify({ version, sources, names: [], mappings: encode(kept) });
}

function isSameSourceLine([, file, line]: SourceMapSegment, other: SourceMapSegment | undefined): boolean {
  return other !== undefined && other[1] === file && other[2] === line;
}

function withoutName(segment: SourceMapSegment): SourceMapSegment {
  return segment.slice(0, 4) as SourceMapSegment;
}
