// The form of the cache's files: a header line, then sections with a checksum each. One rename replaces
// all of a file, and a reader takes only the sections that it needs.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { crc32 } from 'node:zlib';

export const HEADER_BYTES = 256;

export interface Header {
  /** Identifies the format and the code that wrote it. */
  readonly build: string;
  readonly lengths: readonly number[];
  readonly checksums: readonly number[];
}

export function parseSection<Value>(section: Buffer): Value {
  return JSON.parse(section.toString()) as Value;
}

/** An open file. Its sections belong together even if another process replaces it meanwhile. */
export class SectionFile {
  readonly #descriptor: number;
  readonly #header: Header;

  private constructor(descriptor: number, header: Header) {
    this.#descriptor = descriptor;
    this.#header = header;
  }

  /** `undefined` if there is no such file, or none that this build wrote in full. */
  static open(path: string, build: string): SectionFile | undefined {
    let descriptor: number | undefined;
    try {
      descriptor = openSync(path, 'r');
      const header = parseSection<Header>(readBytes(descriptor, 0, HEADER_BYTES));
      const size = header.lengths.reduce((sum, length) => sum + length, HEADER_BYTES);
      if (header.build === build && size === fstatSync(descriptor).size)
        return new SectionFile(descriptor, header);
    } catch {
      // Whatever is wrong with it, the remedy is to write a new one.
    }
    if (descriptor !== undefined) closeSync(descriptor);
    return undefined;
  }

  get sectionCount(): number {
    return this.#header.lengths.length;
  }

  /** `undefined` if the section is damaged. */
  read(index: number): Buffer | undefined {
    const { lengths, checksums } = this.#header;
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

/** Outside Node's pool, so that the bytes are aligned for any typed array. */
export function readBytes(descriptor: number, start: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafeSlow(length);
  return bytes.subarray(0, readSync(descriptor, bytes, 0, length, start));
}
