/** Changes to a text that keep every line in its place, so that the compiler's source map still holds. */
export class Edits {
  readonly #code: string;
  readonly #edits: { start: number; end: number; text: string; onPlace?: (offset: number) => void }[] = [];

  constructor(code: string) {
    this.#code = code;
  }

  /** Insertions at one offset come in the order of their calls. */
  insert(at: number, text: string): void {
    this.#edits.push({ start: at, end: at, text });
  }

  /** What follows keeps its column too, unless `text` is longer. `onPlace` is told where the text ends up. */
  replace(start: number, end: number, text = '', onPlace?: (offset: number) => void): void {
    const blank = this.#code.slice(start, end).replace(/[^\r\n\u2028\u2029]/g, ' ');
    const kept = blank.replace(/^ +/, (spaces) => spaces.slice(text.length));
    const endsLine = this.#code[end] === '\n';
    this.#edits.push({ start, end, text: text + (endsLine ? kept.replaceAll(' ', '') : kept), onPlace });
  }

  apply(): string {
    let [result, at] = ['', 0];
    for (const { start, end, text, onPlace } of this.#edits.sort(
      (a, b) => a.start - b.start || a.end - b.end,
    )) {
      result += this.#code.slice(at, start);
      onPlace?.(result.length);
      result += text;
      at = end;
    }
    return result + this.#code.slice(at);
  }
}
