// The form of the cache's files: a header line, then sections with a checksum each. One rename replaces
// all of a file, and a reader takes only the sections that it needs.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { pagedSection, type Section } from '#model';

export const HEADER_BYTES = 256;
const LARGE = 2 ** 20;
const WINDOW = 2 ** 16;

const closing = new FinalizationRegistry(closeSync);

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
  #staysOpen = false;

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

  /**
   * The same for a section of which little or nothing may be needed. A large one is checked without being kept, and the
   * file then stays open until nothing refers to it. Touching fresh memory costs more than reading does.
   */
  readLater(index: number): Section | undefined {
    const { lengths, checksums } = this.#header;
    const length = lengths[index]!;
    if (length < LARGE) {
      const bytes = this.read(index);
      return bytes && { bytes };
    }
    const start = lengths.slice(0, index).reduce((sum, each) => sum + each, HEADER_BYTES);
    const window = Buffer.allocUnsafe(WINDOW);
    let checksum = 0;
    try {
      for (let at = 0; at < length; at += WINDOW)
        checksum = crc32(
          window.subarray(
            0,
            readSync(this.#descriptor, window, 0, Math.min(WINDOW, length - at), start + at),
          ),
          checksum,
        );
    } catch {
      return undefined;
    }
    if (checksum !== checksums[index]) return undefined;
    if (!this.#staysOpen) closing.register(this, this.#descriptor);
    this.#staysOpen = true;
    return pagedSection(length, (bytes, from, count) =>
      readSync(this.#descriptor, bytes, from, count, start + from),
    );
  }

  close(): void {
    if (!this.#staysOpen) closeSync(this.#descriptor);
  }
}

/** Outside Node's pool, so that the bytes are aligned for any typed array. */
export function readBytes(descriptor: number, start: number, length: number): Buffer {
  const bytes = Buffer.allocUnsafeSlow(length);
  return bytes.subarray(0, readSync(descriptor, bytes, 0, length, start));
}
