/** How often a slow, general path runs before code is generated for it. Most run only once, at boot. */
export const HOT = 32;

let allowed = true;
/** It makes each text unique. V8 would otherwise let equal ones share what it learns of their classes. */
let generated = 0;

/**
 * Evaluates `body` with the given names in scope. Returns undefined under
 * `--disallow-code-generation-from-strings`. Whatever comes from the user's source must be `quote`d.
 */
export function generate<T>(body: string, scope: Readonly<Record<string, unknown>>): T | undefined {
  if (!allowed) return undefined;
  let factory: Function;
  try {
    // oxlint-disable-next-line typescript/no-implied-eval
    factory = new Function(...Object.keys(scope), `'use strict';\n${body}\n// ${++generated}`);
  } catch (error) {
    if (!(error instanceof EvalError)) throw error;
    allowed = false;
    return undefined;
  }
  return factory(...Object.values(scope)) as T;
}

export function quote(name: string): string {
  return JSON.stringify(name);
}
