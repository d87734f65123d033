import { resolve } from 'node:path';
import { readTextFile } from '#discovery';
import type { Location } from '#model';

const MAX_LINE = 160;
const MAX_LINES = 4;
/** How far below its first decorator a member is looked for. */
const REACH = 60;
const TOKEN = /\s+|\/\/.*|\/\*[^]*?\*\/|(["'`])(?:\\[^]|(?!\1)[^\\])*\1|=>|@[\w$.]+|[^]/y;

/** The source lines of problems. Each file is read once. */
export class Excerpts {
  readonly #root: string | undefined;
  readonly #files = new Map<string, readonly string[]>();

  constructor(root: string | undefined) {
    this.#root = root;
  }

  /** The numbered lines from the place down to the member that its decorators stand on. */
  at({ file, line, column = 1 }: Location): string[] {
    if (file === undefined || line === undefined) return [];
    const lines = this.#linesOf(file).slice(line - 1, line - 1 + REACH);
    if (lines.length === 0) return [];
    const length = linesOfDecorators([lines[0]!.slice(column - 1), ...lines.slice(1)].join('\n'));
    const width = `${line + length - 1}`.length;
    const shown = lines
      .slice(0, length)
      .map(
        (text, index) =>
          `${`${line + index}`.padStart(width)} | ${text.length > MAX_LINE ? `${text.slice(0, MAX_LINE)}...` : text}`,
      );
    if (shown.length > MAX_LINES) shown.splice(MAX_LINES - 2, shown.length - MAX_LINES + 1, '...');
    return shown;
  }

  #linesOf(file: string): readonly string[] {
    let lines = this.#files.get(file);
    try {
      lines ??=
        this.#root === undefined
          ? []
          : readTextFile(resolve(this.#root, file)).split(/\r\n|[\n\r\u2028\u2029]/);
    } catch {
      // A deployed app may have no sources.
      lines = [];
    }
    this.#files.set(file, lines);
    return lines;
  }
}

/** How many lines it takes to reach the first word that is no part of a decorator. */
function linesOfDecorators(text: string): number {
  let depth = 0;
  TOKEN.lastIndex = 0;
  for (let match = TOKEN.exec(text); match; match = TOKEN.exec(text)) {
    const [token] = match;
    if (match.index === 0 && token[0] !== '@') break;
    if (token === '(' || token === '<') depth++;
    else if (token === ')' || token === '>') depth = Math.max(0, depth - 1);
    else if (depth === 0 && !/^(?:\s|\/[/*]|@)/.test(token))
      return text.slice(0, match.index).split('\n').length;
  }
  return 1;
}
