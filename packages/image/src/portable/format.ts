// The portable index, as docs/formats.md describes it. Unlike the cache it outlives the build that
// wrote it: a change that an older reader would misread needs a new version.
import { crc32 } from 'node:zlib';
import { SinterError } from '#api';
import { isObject, type Exclusion, type SourceModule } from '#model';
import type { PackedPlan } from '../packed-plans.js';

const FORMAT = 'sinter-index';
const VERSION = 1;
const MAX_HEADER = 8192;

/** For each file, its compiled twin. */
export type Outputs = Readonly<Record<string, string>>;

/** A build as it was when the index was written. */
export interface BuildRecord {
  /** The CRC-32 of each of the outputs, in their order. */
  readonly checksums: readonly number[];
  readonly directories: readonly string[];
  /** The scripts in those directories that are not among the outputs. */
  readonly others: readonly string[];
}

/** Another package that a deployed app loads beans from. */
export interface IndexedPackage {
  readonly name: string;
  readonly version?: string;
  /** The dependencies that lead to it. */
  readonly route: readonly string[];
  /** Where it was, relative to the project. The names of its files start with this. */
  readonly directory: string;
  /** Relative to the package. */
  readonly outputs: Outputs;
  /** Only for a workspace package, whose version says nothing about its content. */
  readonly build?: BuildRecord | undefined;
}

export interface AppPart {
  readonly found: number;
  /** The project's own sources, which its exclusions apply to. */
  readonly sources: readonly string[];
  readonly exclude: readonly (string | Exclusion)[];
  /** Relative to the index's directory. */
  readonly outputs: Outputs;
  readonly packages: readonly IndexedPackage[];
  /** What the numbers in `importers` and `needs` stand for. */
  readonly files: readonly string[];
  /** Absent, as is `scan`, from an index of the first release. */
  readonly build?: BuildRecord;
  /** What the index was made from: the `include` setting, a checksum of the sources, and the installed packages that were read. */
  readonly scan?: {
    readonly include: readonly string[];
    readonly checksum: number;
    readonly packages: readonly string[];
  };
}

export interface LibraryPart {
  readonly sources: readonly string[];
  /** Relative to the index's directory. */
  readonly outputs: Outputs;
}

export type PartName =
  | 'app'
  | 'modules'
  | 'importers'
  | 'needs'
  | 'detailedModules'
  | 'plans'
  | 'library'
  | 'files'
  | 'detailedFiles';

/** `directory` is that of the index, relative to the project. Each part is JSON on one line. */
export function encodeIndex(directory: string, parts: Partial<Record<PartName, string>>): string {
  const checksums = Object.entries(parts).map(([name, text]) => [name, crc32(text)]);
  const lengths = Object.values(parts).map((text) => Buffer.byteLength(text));
  const header = { format: FORMAT, version: VERSION, directory, parts: checksums, lengths };
  return `${[JSON.stringify(header), ...Object.values(parts)].join('\n')}\n`;
}

/** A file's bytes, of which a boot needs only a small share. A `Buffer` is one. */
export interface IndexBytes {
  readonly length: number;
  subarray(start: number, end: number): Buffer;
}

/** An index whose parts are each read, checked and parsed when they are asked for. */
export class PortableIndex {
  readonly #shown: string;
  readonly #parts = new Map<unknown, () => Buffer>();
  #app: AppPart | undefined;

  /** `shown` names the file in errors. */
  constructor(shown: string, bytes: IndexBytes) {
    this.#shown = shown;
    const [first] = splitLines(bytes.subarray(0, MAX_HEADER));
    const { format, version, parts, lengths } = readHeader(first) ?? {};
    if (format !== FORMAT || typeof version !== 'number') throw this.#damaged('it has no header');
    if (version > VERSION) {
      throw new SinterError(
        'invalid-index',
        `${shown} is an index of version ${version}, but this Sinter reads only up to version ${VERSION}.\nUpgrade sinter-di.`,
      );
    }
    if (version !== VERSION || !Array.isArray(parts) || !parts.every(Array.isArray))
      throw this.#damaged('its header is not valid');

    const starts = [first!.length + 1];
    for (const length of Array.isArray(lengths) ? lengths : [])
      starts.push(starts.at(-1)! + Number(length) + 1);
    // The first release wrote no lengths, and other line endings make them wrong. All parts are then checked at once.
    const lines =
      starts.at(-1) === bytes.length && starts.length > parts.length
        ? undefined
        : splitLines(bytes.subarray(0, bytes.length));
    parts.forEach(([name, checksum], index) => {
      const read = (): Buffer => {
        const line = lines ? lines[index + 1] : bytes.subarray(starts[index]!, starts[index + 1]! - 1);
        if (line && crc32(line) === checksum) return line;
        throw this.#damaged(`its part "${String(name)}" was changed or cut short`);
      };
      const checked = lines && read();
      this.#parts.set(name, () => checked ?? read());
    });
  }

  app(): AppPart {
    return (this.#app ??= this.#parse<AppPart>('app'));
  }

  /** An app that has an extension has only the detailed ones, as its `modules`. */
  modules(detailed: boolean): SourceModule[] {
    return this.#parse(detailed && this.#parts.has('detailedModules') ? 'detailedModules' : 'modules');
  }

  /** For each of the app's files, those whose declarations it uses. */
  needs(): number[][] {
    return this.#parse('needs');
  }

  plans(): PackedPlan[] {
    return this.#parts.has('plans') ? this.#parse('plans') : [];
  }

  /** `undefined` if the package was no archive. */
  library(): LibraryPart | undefined {
    return this.#parts.has('library') ? this.#parse('library') : undefined;
  }

  /** The scans of a library's files, whose form only discovery knows. */
  files<IndexedFile>(detailed: boolean): IndexedFile[] {
    return this.#parse(detailed ? 'detailedFiles' : 'files');
  }

  bytes(name: PartName): Buffer {
    const part = this.#parts.get(name);
    if (!part) throw this.#damaged(`it has no part "${name}"`);
    return part();
  }

  #parse<Value>(name: PartName): Value {
    return JSON.parse(this.bytes(name).toString()) as Value;
  }

  #damaged(reason: string): SinterError {
    return new SinterError(
      'invalid-index',
      `The index ${this.#shown} is damaged: ${reason}.\nRun "sinter index" again, or reinstall the package that it came with.`,
    );
  }
}

function readHeader(line: Buffer | undefined): Record<string, unknown> | undefined {
  try {
    const header: unknown = JSON.parse(String(line).trim());
    return isObject(header) ? (header as Record<string, unknown>) : undefined;
  } catch {
    return undefined;
  }
}

/** Git may have changed the line endings. */
function splitLines(bytes: Buffer): Buffer[] {
  const lines: Buffer[] = [];
  for (let start = 0, end = 0; start < bytes.length; start = end + 1) {
    end = bytes.indexOf(10, start);
    if (end < 0) end = bytes.length;
    lines.push(bytes.subarray(start, bytes[end - 1] === 13 ? end - 1 : end));
  }
  return lines;
}
