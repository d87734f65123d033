/**
 * A slow, general path is "hot" once it has run this often, and code is then generated for it. Most paths run only
 * once, at boot.
 */
export const HOT = 32;

let allowed = true;
/**
 * The number makes each generated text unique. V8 would otherwise let equal texts share what it learns of the classes
 * that they see.
 */
let serialNumber = 0;

/**
 * Evaluates `body` with the given names in scope. Returns undefined under
 * `--disallow-code-generation-from-strings`. Whatever comes from the user's source must be `quote`d.
 */
export function generate<T>(body: string, scope: Readonly<Record<string, unknown>>): T | undefined {
  if (!allowed) return undefined;
  let factory: Function;
  try {
    // oxlint-disable-next-line typescript/no-implied-eval
    factory = new Function(...Object.keys(scope), `'use strict';\n${body}\n// ${++serialNumber}`);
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
