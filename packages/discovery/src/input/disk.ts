import { basename, dirname } from 'node:path';
import { relativePath } from '#model';
import { decodeText, isUtf16 } from './text-file.js';
import {
  OBSERVERS,
  type Content,
  type Fingerprint,
  type LinkTarget,
  type Listing,
  type ObservationKind,
} from './observation.js';
import { UNTRUSTED } from './stamp.js';

/** Something other than a scanned file that the index depends on. Its absence counts too. */
export interface Watched extends Fingerprint {
  readonly kind: ObservationKind;
  /** Relative to the project. */
  readonly path: string;
}

/**
 * How finding and resolving look at the file system. It records all that they ask, and the index is
 * valid for as long as the answers stay the same.
 */
export class Disk {
  readonly root: string;
  readonly #watched = new Map<string, Watched>();
  readonly #contents = new Map<string, Content>();
  readonly #indexes = new Map<string, Content>();
  readonly #listings = new Map<string, Listing>();
  readonly #targets = new Map<string, LinkTarget>();
  readonly #links = new Map<string, string[]>();

  /** `inherited` is what the results that are kept from an earlier boot depend on. */
  constructor(root: string, inherited: readonly Watched[]) {
    this.root = root;
    for (const watched of inherited) this.#watched.set(`${watched.kind} ${watched.path}`, watched);
  }

  get watched(): Watched[] {
    return [...this.#watched.values()];
  }

  text(path: string): string | undefined {
    const content = this.#observe('content', path, this.#contents);
    return 'failure' in content ? undefined : decodeText(content);
  }

  isUtf16(path: string): boolean {
    const content = this.#observe('content', path, this.#contents);
    return !('failure' in content) && isUtf16(content);
  }

  /** The bytes of a portable index. */
  index(path: string): Buffer | undefined {
    const content = this.#observe('index', path, this.#indexes);
    return 'failure' in content ? undefined : content;
  }

  /** Empty if there is no such directory. */
  list(directory: string): Listing {
    return this.#observe('listing', directory, this.#listings);
  }

  /** The names of the symbolic links in a directory. */
  links(directory: string): readonly string[] {
    let links = this.#links.get(directory);
    if (!links) {
      links = [...this.list(directory)].filter(([, kind]) => kind === 'link').map(([name]) => name);
      this.#links.set(directory, links);
    }
    return links;
  }

  follow(path: string): LinkTarget {
    return this.#observe('target', path, this.#targets);
  }

  /** Knows only of source files, JavaScript files and `package.json`. */
  isFile(path: string): boolean {
    const kind = this.list(dirname(path)).get(basename(path));
    return kind === 'link' ? this.follow(path)?.isDirectory === false : kind === 'file';
  }

  /** False if a listing already shows that there is no such entry, which spares watching for it. */
  mayHold(directory: string, name: string): boolean {
    return this.#listings.get(directory)?.has(name) ?? true;
  }

  #observe<Value>(kind: ObservationKind, absolute: string, known: Map<string, Value>): Value {
    if (known.has(absolute)) return known.get(absolute)!;
    const { stamp, digest, value } = OBSERVERS[kind](absolute);
    known.set(absolute, value as Value);
    const path = relativePath(this.root, absolute) || '.';
    const key = `${kind} ${path}`;
    const earlier = this.#watched.get(key);
    // If it changed during this boot, results rest on both versions, and the next boot must redo them.
    const mixed = earlier !== undefined && earlier.digest !== digest;
    this.#watched.set(
      key,
      mixed ? { kind, path, stamp: UNTRUSTED, digest: '' } : { kind, path, stamp, digest },
    );
    return value as Value;
  }
}
