import MagicString from 'magic-string';
import type { ImportDeclaration, Node } from 'oxc-parser';
import type { Source } from './source.js';

const COMMA = /(?:\s|\/\/.*|\/\*[^]*?\*\/)*,/y;

/** Changes one file in its own style, and leaves all else in it as it is. */
export class Editor {
  readonly source: Source;
  readonly eol: string;
  readonly #text: MagicString;
  readonly #quote: string;
  readonly #dropped: Node[] = [];
  readonly #removals = new Map<readonly (Node | null)[], Set<Node>>();
  readonly #added = new Map<string, Set<string>>();
  readonly #imports: ImportDeclaration[];
  #typeOnly: ReadonlySet<string> = new Set();

  constructor(source: Source) {
    this.source = source;
    this.eol = source.text.includes('\r\n') ? '\r\n' : '\n';
    this.#text = new MagicString(source.text);
    this.#imports = source.program.body.filter((node) => node.type === 'ImportDeclaration');
    this.#quote = this.#imports[0]?.source.raw?.[0] ?? "'";
  }

  quoted(text: string): string {
    const inner = JSON.stringify(text).slice(1, -1);
    return this.#quote === '"' ? `"${inner}"` : `'${inner.replaceAll("'", "\\'")}'`;
  }

  /** What stands between two decorators at this place: a line break and the indentation, or a space. */
  gapAt({ start }: Node): string {
    const before = this.source.text.slice(this.source.text.lastIndexOf('\n', start) + 1, start);
    return before.trim() === '' ? this.eol + before : ' ';
  }

  insert(at: number, text: string): void {
    this.#text.appendLeft(at, text);
  }

  replace(node: Node, text: string): void {
    this.#dropped.push(node);
    this.#text.update(node.start, node.end, text);
  }

  removeFrom(list: readonly (Node | null)[], node: Node): void {
    this.#dropped.push(node);
    this.#removals.set(list, (this.#removals.get(list) ?? new Set<Node>()).add(node));
  }

  /** Removes text that ends with these nodes. */
  removeUpTo(start: number, nodes: readonly Node[]): void {
    this.#dropped.push(...nodes);
    this.#text.remove(start, nodes.at(-1)!.end);
  }

  /** Returns the name. */
  use(name: string, from = 'sinter-di'): string {
    if (!this.source.imports.has(name))
      this.#added.set(from, (this.#added.get(from) ?? new Set<string>()).add(name));
    return name;
  }

  /** An import of these names becomes `import type`, if nothing in it is used as a value. */
  importAsTypes(names: readonly string[]): void {
    this.#typeOnly = new Set([...this.#typeOnly, ...names]);
  }

  finish(): string {
    const { mentions, text } = this.source;
    const isDropped = ({ start, end }: Node): boolean =>
      this.#dropped.some((each) => each.start <= start && end <= each.end);
    const remaining = mentions.filter(({ node }) => !isDropped(node));
    const [before, after] = [mentions, remaining].map((all) => new Set(all.map(({ node }) => node.name)));
    const values = new Set(remaining.filter(({ isType }) => !isType).map(({ node }) => node.name));
    const semicolon = this.#imports[0] && text[this.#imports[0].end - 1] !== ';' ? '' : ';';
    const lines = [...this.#added]
      .map(
        ([from, names]) => `import { ${[...names].sort().join(', ')} } from ${this.quoted(from)}${semicolon}`,
      )
      .join(this.eol);
    const anchor = this.#imports.findLast(({ source }) => source.value.startsWith('@nestjs/'));
    for (const declaration of this.#imports) {
      const { specifiers, start, end } = declaration;
      const kept = specifiers.filter(({ local }) => after!.has(local.name) || !before!.has(local.name));
      const added = declaration === anchor ? lines : '';
      if (kept.length === 0 && specifiers.length > 0) {
        if (added) this.#text.update(start, end, added);
        else this.#removeWithLine(start, end);
        continue;
      }
      for (const each of specifiers) if (!kept.includes(each)) this.removeFrom(specifiers, each);
      if (added)
        this.insert(end + /^[ \t]*(?:\/\/.*)?/.exec(text.slice(end, end + 500))![0].length, this.eol + added);
      const isNamed = specifiers.every(
        (each) => each.type === 'ImportSpecifier' && each.importKind !== 'type',
      );
      const isForTypes =
        kept.some(({ local }) => this.#typeOnly.has(local.name)) &&
        !kept.some(({ local }) => values.has(local.name));
      if (isNamed && isForTypes && declaration.importKind !== 'type')
        this.insert(start + 'import'.length, ' type');
    }
    for (const [list, nodes] of this.#removals)
      this.#removeElements(
        list.filter((each) => each !== null),
        nodes,
      );
    return this.#text.toString();
  }

  #removeElements(list: readonly Node[], removed: ReadonlySet<Node>): void {
    const commaAfter = ({ end }: Node): number | undefined => {
      COMMA.lastIndex = end;
      return COMMA.test(this.source.text) ? COMMA.lastIndex - 1 : undefined;
    };
    for (const node of removed) {
      const comma = commaAfter(node);
      if (comma !== undefined && comma !== node.end) this.#text.remove(comma, comma + 1);
      this.#removeWithLine(node.start, comma === node.end ? comma + 1 : node.end, comma !== undefined);
    }
    // A list that had no comma at its end gets none.
    const last = list.findLast((node) => !removed.has(node));
    const comma = last && commaAfter(list.at(-1)!) === undefined ? commaAfter(last) : undefined;
    if (comma !== undefined)
      this.#text.remove(
        comma,
        comma + /^,(?:[ \t]*(?![ \t/]))?/.exec(this.source.text.slice(comma, comma + 80))![0].length,
      );
  }

  /** With its whole line, if it has that to itself. */
  #removeWithLine(start: number, end: number, withSpaces = false): void {
    const { text } = this.source;
    const lineStart = text.lastIndexOf('\n', start) + 1;
    const [after, spaces, eol] = /^([ \t]*)(\r?\n)?/.exec(text.slice(end, end + 200))!;
    if (eol && text.slice(lineStart, start).trim() === '') this.#text.remove(lineStart, end + after.length);
    else this.#text.remove(start, end + (withSpaces ? spaces!.length : 0));
  }
}
