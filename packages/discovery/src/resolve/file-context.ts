import type { Omission } from '#model';

/** Where an import specifier leads. */
export type Resolution =
  /** A file to read, relative to the project. */
  | string
  /** An installed package or a module of Node's, which is not read. */
  | { readonly package: string }
  /** Nowhere. The value says what the specifier looks like. */
  | { readonly missing: 'file' | 'package' };

/** All that linking a file takes from the project around it. While this stays the same, so do its links. */
export interface FileContext {
  /** Its classes may be beans: it is not just read because a source refers to it. */
  readonly isSource: boolean;
  readonly omission?: Omission | undefined;
  readonly package: string;
  readonly pathInPackage: string;
  readonly keepsImports: boolean;
  readonly emitsMetadata: boolean;
  readonly specifiers: readonly string[];
  /** One for each specifier. */
  readonly resolutions: readonly Resolution[];
}
