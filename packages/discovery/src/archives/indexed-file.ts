// What a library's portable index holds of each file, so that an app need not parse the library.
import type { FileScan } from '../scan/file-scan.js';

/** A file of the same package, another package, or nothing. */
export type IndexedImport =
  | string
  | { readonly package: string; readonly specifier?: string; readonly file?: string }
  | { readonly missing: 'file' | 'package' };

export interface IndexedFile {
  readonly file: string;
  readonly scan: FileScan;
  /** One for each of the scan's specifiers. */
  readonly imports: readonly IndexedImport[];
  readonly excluded?: true;
  readonly keepsImports?: true;
  readonly emitsMetadata?: true;
}
