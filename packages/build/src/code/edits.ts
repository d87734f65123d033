import { decode, encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec';

/** What ends a line for V8. */
export const LINE_BREAK = /\r\n?|[\n\u2028\u2029]/g;

interface Edit {
  readonly start: number;
  readonly end: number;
  readonly text: string;
  readonly onPlace?: ((offset: number) => void) | undefined;
}

/** Changes to a text that keep every line in its place, so that only the columns of its source map have to move. */
export class Edits {
  readonly #code: string;
  readonly #edits: Edit[] = [];

  constructor(code: string) {
    this.#code = code;
  }

  get isEmpty(): boolean {
    return this.#edits.length === 0;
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
    for (const { start, end, text, onPlace } of this.#sorted()) {
      result += this.#code.slice(at, start);
      onPlace?.(result.length);
      result += text;
      at = end;
    }
    return result + this.#code.slice(at);
  }

  /** Turns the mappings of the original text into those of the changed one. */
  shift(mappings: string): string {
    const lines = decode(mappings);
    const starts = [0, ...[...this.#code.matchAll(LINE_BREAK)].map((each) => each.index + each[0].length)];
    // An edit over several lines leaves the last of them as wide as it was.
    const edits = this.#sorted().filter(({ text }) => !/[\r\n\u2028\u2029]/.test(text));
    let next = 0;
    for (const [line, segments] of lines.entries()) {
      const lineStart = starts[line] ?? Infinity;
      let growth = 0;
      for (const segment of segments) {
        for (let edit; (edit = edits[next]) && edit.end <= lineStart + segment[0]; next++)
          if (edit.start >= lineStart) growth += edit.text.length - (edit.end - edit.start);
        segment[0] = Math.max(0, segment[0] + growth);
      }
    }
    return encode(lines);
  }

  /** A source map from the changed text to the original one, with a mapping for each word and sign. */
  sourceMap(source: string): string {
    const lines = this.#code
      .split(LINE_BREAK)
      .map((text, line) =>
        [...text.matchAll(/[\w$]+|\S/g)].map(({ index }): SourceMapSegment => [index, 0, line, index]),
      );
    const mappings = this.shift(encode(lines));
    return JSON.stringify({
      version: 3,
      sources: [source],
      sourcesContent: [this.#code],
      names: [],
      mappings,
    });
  }

  #sorted(): Edit[] {
    return this.#edits.sort((a, b) => a.start - b.start || a.end - b.end);
  }
}
