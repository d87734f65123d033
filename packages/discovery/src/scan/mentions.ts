/** Where words occur in a text. A search of the text is much faster than a walk of its syntax tree. */
export class Mentions {
  readonly #text: string;
  /** For each word, the first occurrence at or after `from`. */
  readonly #searches = new Map<string, { from: number; found: number }>();

  constructor(text: string) {
    this.#text = text;
  }

  /** Whether any of the words starts within the range. Quick if ranges are asked about in source order. */
  anyWithin(words: Iterable<string>, start: number, end: number): boolean {
    for (const word of words) {
      let search = this.#searches.get(word);
      if (!search || search.from > start || search.found < start) {
        const found = this.#text.indexOf(word, start);
        this.#searches.set(word, (search = { from: start, found: found < 0 ? Infinity : found }));
      }
      if (search.found < end) return true;
    }
    return false;
  }
}
