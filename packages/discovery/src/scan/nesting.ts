import { MAX_BRACKET_DEPTH } from '../limits.js';

/** Shorter text cannot nest deeply enough to harm the parser. */
const HARMLESS_LENGTH = 2048;
const COMMENTS_AND_STRINGS =
  /\/\/.*|\/\*[^]*?\*\/|'(?:\\.|[^'\\\n])*'|"(?:\\.|[^"\\\n])*"|`(?:\\[^]|[^`\\$]|\$(?!\{))*`/g;

/** The offset at which brackets first nest beyond the limit, if they do. */
export function findExcessiveNesting(text: string): number | undefined {
  if (text.length < HARMLESS_LENGTH || firstTooDeep(text) === undefined) return undefined;
  // Brackets in comments and strings need not match. Blanking them is slow, so it is the second opinion.
  return firstTooDeep(text.replace(COMMENTS_AND_STRINGS, (match) => ' '.repeat(match.length)));
}

function firstTooDeep(text: string): number | undefined {
  // A `<` may be a comparison, so it only counts until its statement or the brackets around it end.
  const outer: number[] = [];
  let floor = 0;
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    switch (text.charCodeAt(at)) {
      case 0x28: // (
      case 0x5b: // [
      case 0x7b: // {
        outer.push(floor, depth);
        floor = ++depth;
        if (depth > MAX_BRACKET_DEPTH) return at;
        break;
      case 0x3c: // <
        if (text[at + 1] === '<' || text[at + 1] === '=') at++;
        else if (text[at - 1] !== ' ' || text[at + 1] !== ' ') depth++;
        if (depth > MAX_BRACKET_DEPTH) return at;
        break;
      case 0x29: // )
      case 0x5d: // ]
      case 0x7d: // }
        depth = outer.pop() ?? 0;
        floor = outer.pop() ?? 0;
        break;
      case 0x3e: // >
        if (depth > floor) depth--;
        break;
      case 0x3b: // ;
        depth = floor;
    }
  }
  return undefined;
}
