export interface Position {
  readonly line: number;
  readonly column: number;
}

const LINE_BREAK = /\r\n?|\n/g;

/** Turns offsets into lines and columns. All three count UTF-16 units; the last two start at 1. */
export class LineMap {
  readonly #text: string;
  readonly #starts = [0];
  #complete = false;

  constructor(text: string) {
    this.#text = text;
  }

  position(offset: number): Position {
    const starts = this.#starts;
    // Most positions are near the top of a file, so lines are only counted as far as is needed.
    LINE_BREAK.lastIndex = starts.at(-1)!;
    while (!this.#complete && LINE_BREAK.lastIndex <= offset) {
      if (LINE_BREAK.test(this.#text)) starts.push(LINE_BREAK.lastIndex);
      else this.#complete = true;
    }
    let low = 0;
    let high = starts.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle]! <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - starts[low]! + 1 };
  }
}
