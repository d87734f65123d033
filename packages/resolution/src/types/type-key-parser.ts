import type { TypeRef } from '#model';

const MAX_NESTING = 50;
const TOKEN = /\s*("(?:[^"\\]|\\.)*"|'[^']*'|\[\]|[<>,]|[^<>,"'\s](?:(?!\[\])[^<>,])*)/gy;

/**
 * Reads a string key such as `Repository<User>[]` into a type whose ids are the names as written.
 * Returns undefined if the text is no type.
 */
export function parseTypeKey(text: string): TypeRef | undefined {
  const matches = [...text.trim().matchAll(TOKEN)];
  if (matches.reduce((length, [whole]) => length + whole.length, 0) !== text.trim().length) return undefined;
  const tokens = matches.map((match) => match[1]!.trim());
  let next = 0;

  function parse(depth: number): TypeRef | undefined {
    const name = tokens[next++];
    if (name === undefined || depth > MAX_NESTING || /^(?:[<>,]|\[\])$/.test(name)) return undefined;
    let type: TypeRef = { id: name.startsWith("'") ? JSON.stringify(name.slice(1, -1)) : name };
    if (tokens[next] === '<') {
      const args: TypeRef[] = [];
      do {
        next++;
        const arg = parse(depth + 1);
        if (!arg) return undefined;
        args.push(arg);
      } while (tokens[next] === ',');
      if (tokens[next++] !== '>') return undefined;
      type = { id: type.id, args };
    }
    for (; tokens[next] === '[]'; next++) {
      if (++depth > MAX_NESTING) return undefined;
      type = { id: 'Array', args: [type] };
    }
    return type;
  }

  const type = parse(0);
  return next === tokens.length ? type : undefined;
}
