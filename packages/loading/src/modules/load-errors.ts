// Some errors that a module throws while it loads come from the set-up, and say nothing of that themselves.
import { readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { problem, type Problem } from '#model';

export interface FailedLoad {
  readonly root: string;
  /** The project's file that was being loaded. */
  readonly file: string;
  readonly path: string;
  /** The project's file that a path belongs to. */
  readonly fileAt: (path: string) => string | undefined;
}

const DECORATOR = /^\s*(?:export (?:default )?)?@[\p{ID_Start}_$]/mu;

/** The message for a compiled file that still has decorators; undefined for any other. */
export function decoratorsLeftIn(path: string, root: string): string | undefined {
  if (!/\.[cm]?js$/.test(path) || !DECORATOR.test(textOf(path))) return undefined;
  return (
    `The compiler has left the decorators in ${relative(root, path)}, and Node cannot run them.\n` +
    'Set "target" in the tsconfig to "es2024" or earlier: "esnext", which "tsc --init" writes, keeps them.'
  );
}

/** Whether Node has tried to run a TypeScript file by stripping its types, and found syntax that needs a compiler. */
export function isNativeTypeScriptError(error: unknown, path: string): boolean {
  const { name, code, message } = Object(error) as Partial<NodeJS.ErrnoException>;
  if (code === 'ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX') return true;
  const stripsTypes = Boolean(Reflect.get(process.features, 'typescript'));
  const isBadToken = name === 'SyntaxError' && message === 'Invalid or unexpected token';
  return stripsTypes && isBadToken && DECORATOR.test(textOf(path));
}

/** Undefined if the error is the module's own. */
export function explainLoadError(error: unknown, load: FailedLoad): Problem | undefined {
  // An error from a test runner's sandbox is no instance of this realm's classes.
  const { name, message, stack } = Object(error) as Partial<Error>;
  const { root, file, path, fileAt } = load;
  const left = name === 'SyntaxError' ? decoratorsLeftIn(path, root) : undefined;
  if (left !== undefined) return problem('uncompiled-decorators', left, { file });

  const [, used] = /^Cannot access '([^']+)' before initialization/.exec(message ?? '') ?? [];
  const [, place] = /^\s+at (?:.*? \()?(.+?):\d+:\d+\)?$/m.exec(stack ?? '') ?? [];
  if (name !== 'ReferenceError' || used === undefined || place === undefined) return undefined;
  const failing = place.startsWith('file:') ? fileURLToPath(place) : place;
  const user = fileAt(failing);
  const text = textOf(failing);
  const isImported = [...text.matchAll(/^import\b([^;'"]*)\bfrom\b/gm)].some(([, names]) =>
    names!.split(/[\s,{}]+/).includes(used),
  );
  if (user === undefined || !isImported) return undefined;
  return problem(
    'import-cycle',
    `${user} uses ${used} while it loads, but is in an import cycle with the module of ${used}, which has not run yet.\n` +
      `If ${used} is only an injected type there, emitDecoratorMetadata has made it a value: write "import type { ${used} }", ` +
      'or turn that option off, since Sinter does not need it. Otherwise move what both need to a third file.',
    { file: user },
  );
}

function textOf(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}
