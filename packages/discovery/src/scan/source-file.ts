import type { Span } from 'oxc-parser';
import { LineMap, type Position } from '../input/line-map.js';
import type { ScannedImport } from './file-scan.js';

const MAX_EXCERPT = 80;
const NOWHERE = { line: 1, column: 1 };

/** The file being scanned: its text, and the imports found so far, which any type can add to. */
export class SourceFile {
  readonly text: string;
  /** Members without decorators are scanned too. */
  readonly detailed: boolean;
  /** It is a package's declaration file, of which only names and supertypes are of interest. */
  readonly outline: boolean;
  readonly specifiers: string[];
  readonly imports: ScannedImport[] = [];
  readonly #indexes: Map<string, number>;
  #lines: LineMap | undefined;

  /** A block of `outer` has imports of its own. */
  constructor(text: string, detailed: boolean, outline = false, outer?: SourceFile) {
    this.outline = outline;
    this.specifiers = outer?.specifiers ?? [];
    this.#indexes = outer ? outer.#indexes : new Map();
    this.detailed = detailed;
    this.text = text;
  }

  position(offset: number): Position {
    if (this.outline) return NOWHERE;
    return (this.#lines ??= new LineMap(this.text)).position(offset);
  }

  /** A node's text on one line, for messages. */
  excerpt({ start, end }: Span): string {
    const text = this.text.slice(start, Math.min(end, start + 4 * MAX_EXCERPT)).replace(/\s*[\r\n]\s*/g, ' ');
    return text.length > MAX_EXCERPT ? `${text.slice(0, MAX_EXCERPT - 3)}...` : text;
  }

  isImported(name: string): boolean {
    return this.imports.some(([local]) => local === name);
  }

  specifierIndex(specifier: string): number {
    let index = this.#indexes.get(specifier);
    if (index === undefined) this.#indexes.set(specifier, (index = this.specifiers.push(specifier) - 1));
    return index;
  }

  /** Gives a local name to something that the file takes from a module without naming it. */
  importUnnamed(specifier: string, imported: string): string {
    const local = `import('${specifier}')${imported === '*' ? '' : `.${imported}`}`;
    this.imports.push([local, this.specifierIndex(specifier), imported]);
    return local;
  }
}
