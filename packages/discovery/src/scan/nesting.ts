// The parser recurses on the native stack, so depth has to be judged before it sees the text. This reads
// just enough of the grammar to tell where expressions end, and errs on the deep side within one.
import { MAX_BRACKET_DEPTH, MAX_CHAIN_LENGTH } from '../limits.js';

export interface ExcessiveNesting {
  readonly of: 'brackets' | 'chain';
  readonly offset: number;
}

/** Shorter text cannot nest deeply enough to harm the parser. */
const HARMLESS_LENGTH = 2048;

const WORD = /[\w$#\\\u0080-\uffff]+/y;
const LINE_COMMENT = /\/\/.*/y;
const TEMPLATE_STOP = /\\[^]|`|\$\{/g;
const TYPE_DECLARATION = /(?:type|interface)[ \t]+[\w$]+\s*(?:[<={]|extends\b)/y;

const INFIX = new Set(['as', 'extends', 'in', 'instanceof', 'is', 'satisfies']);
const PREFIX = new Set(
  'abstract asserts async await class delete do function infer keyof new readonly return throw typeof unique void yield'.split(
    ' ',
  ),
);
const HAS_HEAD = new Set(['if', 'for', 'while', 'with']);

/** What is open: the file, a bracket, the head of an `if` or a loop, a template's hole, or what may be type arguments. */
interface Level {
  readonly kind: 'bracket' | 'head' | 'hole' | 'angle';
  /** The depth at which it starts. */
  readonly base: number;
  /** The operators of the current expression, and the height of the tallest bracket in it. */
  links: number;
  tallest: number;
  /** The `else` branches of the current `if`. */
  branches: number;
  /** The greatest depth reached inside. */
  peak: number;
  /** Unions and intersections are flat lists, however long. */
  inType: boolean;
}

/** Where the text first nests beyond a limit, if it does. */
export function findExcessiveNesting(text: string): ExcessiveNesting | undefined {
  return text.length < HARMLESS_LENGTH || hasTooFewTokens(text) ? undefined : new DepthGauge(text).measure();
}

/** For each ASCII character: how many brackets it may open, and how many links of a chain it may be. */
const OPENS = Uint8Array.from({ length: 128 }, (_, code) =>
  Number('([{<'.includes(String.fromCharCode(code))),
);
const LINKS = Uint8Array.from({ length: 128 }, (_, code) =>
  Number(/[^\s\w)\]},;]/.test(String.fromCharCode(code))),
);

/** Whether the text would be within the limits even if all of it nested. Several times faster than measuring. */
function hasTooFewTokens(text: string): boolean {
  let opens = 0;
  let links = 0;
  let wasLetter = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code > 0x7f) {
      wasLetter = 0;
      continue;
    }
    // Any run of small letters may be a keyword.
    const isLetter = Number(code >= 0x61 && code <= 0x7a);
    opens += OPENS[code]!;
    links += LINKS[code]! + (isLetter & ~wasLetter);
    wasLetter = isLetter;
  }
  return opens <= MAX_BRACKET_DEPTH && links <= MAX_CHAIN_LENGTH;
}

class DepthGauge {
  readonly #text: string;
  readonly #outer: Level[] = [];
  #level: Level = { kind: 'bracket', base: 0, links: 0, tallest: 0, branches: 0, peak: 0, inType: false };
  #at = 0;
  /** The end of a line on which a quote was not closed. It is JSX text or an error, and is not searched again. */
  #unquotedUntil = 0;
  #last: 'operand' | 'operator' | 'dot' | 'else' | 'head' = 'operator';

  constructor(text: string) {
    this.#text = text;
  }

  measure(): ExcessiveNesting | undefined {
    const text = this.#text;
    while (this.#at < text.length) {
      const offset = this.#at;
      if (text.charCodeAt(offset) <= 0x20) {
        this.#at++;
        continue;
      }
      if (this.#skip(WORD)) this.#word(offset);
      else this.#punctuation(text[offset]!);
      if (this.#outer.length > MAX_BRACKET_DEPTH) return { of: 'brackets', offset };
      if (this.#level.peak > MAX_CHAIN_LENGTH) return { of: 'chain', offset };
    }
    return undefined;
  }

  #word(start: number): void {
    const last = this.#last;
    const word = last === 'dot' ? '' : this.#text.slice(start, this.#at);
    if (INFIX.has(word)) return this.#link();
    // Two operands in a row are two statements or members, with no semicolon between them.
    if (last === 'operand' || word === 'case' || word === 'else') this.#endStatement();
    this.#last = 'operand';
    if (PREFIX.has(word)) {
      // `for await (` still has its head to come.
      if (last === 'head') this.#last = 'head';
      else this.#link();
    } else if (HAS_HEAD.has(word)) {
      if (word === 'if' && last !== 'else') this.#level.branches = 0;
      this.#last = 'head';
    } else if (word === 'else') {
      this.#level.branches++;
      this.#last = 'else';
    } else if (word === 'type' || word === 'interface') {
      TYPE_DECLARATION.lastIndex = start;
      if (!TYPE_DECLARATION.test(this.#text)) return;
      this.#level.inType = true;
      this.#last = 'operator';
    }
  }

  #punctuation(char: string): void {
    const text = this.#text;
    const [before, after] = [text[this.#at - 1] ?? '', text[this.#at + 1]];
    if (char === '/' && after === '/') return void this.#skip(LINE_COMMENT);
    if (char === '/' && after === '*') {
      const end = text.indexOf('*/', this.#at + 2);
      this.#at = end < 0 ? text.length : end + 2;
      return;
    }
    const isQuote = char === '"' || char === "'";
    const isRegex = char === '/' && this.#last !== 'operand' && before !== '<';
    if ((isQuote || isRegex) && this.#skipLiteral(char)) {
      // A regular expression's flags are not a second operand.
      if (isRegex) this.#skip(WORD);
      this.#last = 'operand';
      return;
    }
    this.#at++;
    switch (char) {
      case '(':
      case '[':
      case '{':
        return this.#open(this.#last === 'head' && char === '(' ? 'head' : 'bracket');
      case ')':
      case ']':
      case '}': {
        this.#dropAngles();
        const { kind } = this.#level;
        this.#close();
        this.#last = kind === 'head' ? 'operator' : 'operand';
        if (kind === 'hole') this.#template();
        return;
      }
      case '`':
        if (this.#last === 'operand') this.#link();
        return this.#template();
      case ',':
        return this.#endExpression();
      case ';':
        return this.#endStatement();
      case '<':
        if (after === '<' || after === '=') this.#at++;
        else if (before !== ' ' || after !== ' ') return this.#open('angle');
        return this.#link();
      case '>':
        if (before === '=') return;
        if (this.#level.kind !== 'angle') break;
        this.#close();
        this.#last = 'operator';
        return;
      case '/':
        // The end of a JSX element, whose siblings are a list.
        if (before !== '<' && after !== '>') break;
        this.#dropAngles();
        return this.#endExpression();
      case '|':
      case '&':
        if (!this.#level.inType) break;
        return this.#endExpression();
    }
    // The rest of `===`, `&&` or `?.` is not another operator.
    if (!'=>&|?.*'.includes(char) || !'=!>&|?.*+-'.includes(before)) this.#link();
    if (char === '.' && before !== '.') this.#last = 'dot';
  }

  /** Skips a string or a regular expression, unless its line ends first. */
  #skipLiteral(delimiter: string): boolean {
    if (this.#at < this.#unquotedUntil) return false;
    const text = this.#text;
    let inClass = false;
    let at = this.#at + 1;
    for (; at < text.length && text[at] !== '\n'; at++) {
      const char = text[at];
      if (char === '\\') at += text[at + 1] === '\r' ? 2 : 1;
      else if (delimiter === '/' && (char === '[' || char === ']')) inClass = char === '[';
      else if (char === delimiter && !inClass) {
        this.#at = at + 1;
        return true;
      }
    }
    this.#unquotedUntil = at;
    return false;
  }

  /** Skips a template's text, up to its end or its next hole. */
  #template(): void {
    TEMPLATE_STOP.lastIndex = this.#at;
    let stop = TEMPLATE_STOP.exec(this.#text);
    while (stop?.[0].startsWith('\\')) stop = TEMPLATE_STOP.exec(this.#text);
    this.#at = stop ? TEMPLATE_STOP.lastIndex : this.#text.length;
    if (stop?.[0] !== '${') this.#last = 'operand';
    else {
      // Holes are a list, not a chain.
      this.#level.links--;
      this.#open('hole');
    }
  }

  #skip(token: RegExp): boolean {
    token.lastIndex = this.#at;
    if (!token.test(this.#text)) return false;
    this.#at = token.lastIndex;
    return true;
  }

  #link(): void {
    const level = this.#level;
    level.peak = Math.max(level.peak, level.base + level.branches + ++level.links + level.tallest);
    this.#last = 'operator';
  }

  #open(kind: Level['kind']): void {
    this.#link();
    const outer = this.#level;
    const base = outer.base + outer.branches + outer.links;
    this.#outer.push(outer);
    this.#level = {
      kind,
      base,
      links: 0,
      tallest: 0,
      branches: 0,
      peak: outer.peak > MAX_CHAIN_LENGTH ? outer.peak : base,
      inType: outer.inType,
    };
  }

  #close(): void {
    const { base, peak } = this.#level;
    const outer = this.#outer.pop();
    if (!outer) return;
    outer.tallest = Math.max(outer.tallest, peak - base);
    outer.peak = Math.max(outer.peak, peak);
    this.#level = outer;
  }

  /** A `<` that is still open when its statement or bracket ends was a comparison. */
  #dropAngles(): void {
    while (this.#level.kind === 'angle') this.#close();
  }

  #endExpression(): void {
    this.#level.links = this.#level.tallest = 0;
    this.#last = 'operator';
  }

  #endStatement(): void {
    this.#dropAngles();
    this.#endExpression();
    this.#level.inType = this.#outer.at(-1)?.inType ?? false;
  }
}
