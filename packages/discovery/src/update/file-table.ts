import { joinPath } from '#model';
import type { PublishedFile } from '../archives/published.js';
import { observeContent } from '../input/observation.js';
import type { Encoded, Entry } from '../cache/snapshot.js';
import { Unit } from '../link/unit.js';
import type { FileContext } from '../resolve/file-context.js';
import type { ModuleResolver } from '../resolve/module-resolver.js';
import type { FileScan } from '../scan/file-scan.js';
import type { ScannedFile } from '../scan/scanner.js';

/** A file that is scanned and placed in the project, but may not be linked. */
export type Unlinked = Omit<Entry, 'links'>;

export function decode<Value>(encoded: Encoded): Value {
  return JSON.parse(encoded.toString()) as Value;
}

/** The files of this boot: kept from the index, or scanned now. Each is decoded when linking first needs it. */
export class FileTable {
  parsed = 0;
  readonly #resolver: ModuleResolver;
  readonly #files = new Map<string, Unlinked>();
  readonly #units = new Map<string, Unit>();

  constructor(resolver: ModuleResolver) {
    this.#resolver = resolver;
  }

  get size(): number {
    return this.#files.size;
  }

  get(file: string): Unlinked | undefined {
    return this.#files.get(file);
  }

  /** It does not read the file. */
  isSource(file: string): boolean {
    return (this.unit(file)?.context ?? this.#resolver.contextOf(file, [])).isSource;
  }

  /** The files that have a `declare module` or a `declare global`. */
  withBlocks(): string[] {
    return [...this.#files.values()].filter(({ scan }) => scan.includes('"blocks":')).map(({ file }) => file);
  }

  keep(entry: Entry): void {
    this.#files.set(entry.file, entry);
  }

  /** Keeps the scan, but resolves the imports again, because the project around the file has changed. */
  keepScan(entry: Entry): void {
    const before = entry.context.toString();
    const context = JSON.stringify(
      this.#resolver.contextOf(entry.file, decode<FileContext>(before).specifiers),
    );
    this.#files.set(entry.file, context === before ? entry : { ...entry, context });
  }

  /** Adds a file of a published archive, whose scan comes from the archive's index. */
  addPublished(root: string, file: string, published: PublishedFile): void {
    // The source is usually absent, and the cache must expect whatever is there.
    const { stamp, digest } = observeContent(joinPath(root, file));
    const { scan } = published.indexed;
    const context = this.#resolver.contextOfIndexed(published);
    this.#files.set(file, {
      file,
      stamp,
      digest,
      scan: JSON.stringify(scan),
      context: JSON.stringify(context),
    });
  }

  add({ file, stamp, digest, json, scan = decode<FileScan>(json) }: ScannedFile): Unit {
    const context = this.#resolver.contextOf(file, scan.specifiers);
    const unit = new Unit(file, scan, context);
    this.#files.set(file, { file, stamp, digest, scan: json, context: JSON.stringify(context) });
    this.#units.set(file, unit);
    this.parsed++;
    return unit;
  }

  /** `undefined` if the file has yet to be scanned. */
  unit(file: string): Unit | undefined {
    let unit = this.#units.get(file);
    if (unit) return unit;
    const stored = this.#files.get(file);
    if (stored) this.#units.set(file, (unit = new Unit(file, decode(stored.scan), decode(stored.context))));
    return unit;
  }
}
