// The index is one file, so that one rename replaces all of it: a header line, then sections with a
// checksum each. A warm boot reads only the first three.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import type { Problem } from '#model';
import type { Archive } from '../archives/archive.js';
import type { Compilation } from '../project/compilation.js';

export const SECTIONS = ['summary', 'modules', 'importers', 'details', 'scans'] as const;
export type Sections = Record<(typeof SECTIONS)[number], Buffer>;

export const INDEX_NAME = 'index';
export const HEADER_BYTES = 256;

export interface Header {
  /** Identifies the format and the code that wrote it. */
  readonly build: string;
  readonly lengths: readonly number[];
  readonly checksums: readonly number[];
}

/** All that a warm boot needs besides the modules. */
export interface Summary {
  /** The project's place, Sinter's place, and the settings. */
  readonly key: string;
  /** The version of `oxc-parser` that made the scans. */
  readonly parser: string;
  readonly compilations: readonly Compilation[];
  readonly archives: readonly Archive[];
  /** A source has an `@Extension`, so the model is detailed whether or not that was asked for. */
  readonly extended: boolean;
  readonly problems: readonly Problem[];
  readonly found: number;
  /** The scanned files, sorted, then all else that is watched. */
  readonly paths: readonly string[];
  readonly stamps: readonly number[];
}

export function parseSection<Value>(section: Buffer): Value {
  return JSON.parse(section.toString()) as Value;
}

/** An open index. Its sections belong together even if another process replaces the file meanwhile. */
export class IndexFile {
  readonly #descriptor: number;
  readonly #header: Header;

  private constructor(descriptor: number, header: Header) {
    this.#descriptor = descriptor;
    this.#header = header;
  }

  /** `undefined` if there is no index, or none that this build wrote in full. */
  static open(directory: string, build: string): IndexFile | undefined {
    let descriptor: number | undefined;
    try {
      descriptor = openSync(`${directory}/${INDEX_NAME}`, 'r');
      const header = parseSection<Header>(readBytes(descriptor, 0, HEADER_BYTES));
      const size = header.lengths.reduce((sum, length) => sum + length, HEADER_BYTES);
      if (header.build === build && size === fstatSync(descriptor).size)
        return new IndexFile(descriptor, header);
    } catch {
      // Whatever is wrong with it, the remedy is to build a new one.
    }
    if (descriptor !== undefined) closeSync(descriptor);
    return undefined;
  }

  /** `undefined` if the section is damaged. */
  read(name: keyof Sections): Buffer | undefined {
    const { lengths, checksums } = this.#header;
    const index = SECTIONS.indexOf(name);
    try {
      const start = lengths.slice(0, index).reduce((sum, length) => sum + length, HEADER_BYTES);
      const bytes = readBytes(this.#descriptor, start, lengths[index]!);
      return crc32(bytes) === checksums[index] ? bytes : undefined;
    } catch {
      return undefined;
    }
  }

  close(): void {
    closeSync(this.#descriptor);
  }
}

function readBytes(descriptor: number, start: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafe(length);
  return bytes.subarray(0, readSync(descriptor, bytes, 0, length, start));
}
