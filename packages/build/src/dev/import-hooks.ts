// Node's loader hooks under `sinter dev`. They answer a library's `import()` of a source with a stand-in for the module
// that Sinter's loader runs. Older versions of Node run them on a thread of their own.
import { fileURLToPath, pathToFileURL } from 'node:url';
import { isInstalled } from '../code/file-kinds.js';
import type { Modules } from '../link/modules.js';
import type { Session } from './session.js';
import type * as StandIns from './stand-ins.js';

interface Resolved {
  readonly url: string;
  readonly shortCircuit?: boolean;
}

interface Context {
  readonly parentURL?: string | undefined;
  readonly conditions?: Iterable<string> | undefined;
}

/** Marks the URL of a stand-in. */
const MARK = '?sinter-dev';

let session: Session;
let modules: Modules | undefined;

/** The hooks' own thread loads no more of Sinter until a source is imported, which most apps never do. */
function standIns(): typeof StandIns {
  return require('./stand-ins.js') as typeof StandIns;
}

export function initialize(given: Session, opened?: Modules): void {
  [session, modules] = [given, opened];
}

export function resolve<Next>(
  specifier: string,
  context: Context,
  next: (specifier: string, context: Context) => Next,
): Next | Resolved {
  const isPath =
    /^(?:file:|\.{0,2}\/)/.test(specifier) && ![...(context.conditions ?? [])].includes('require');
  const path =
    isPath && URL.canParse(specifier, context.parentURL) ? new URL(specifier, context.parentURL) : undefined;
  if (path?.protocol !== 'file:' || isInstalled(fileURLToPath(path)) || path.pathname.endsWith('.json'))
    return next(specifier, context);
  const source = standIns().sourceAt(
    (modules ??= standIns().openModules(session).modules),
    fileURLToPath(path),
  );
  return source === undefined
    ? next(specifier, context)
    : { url: pathToFileURL(source).href + MARK, shortCircuit: true };
}

export function load<Next>(
  url: string,
  context: object,
  next: (url: string, context: object) => Next,
): Next | object {
  if (!url.endsWith(MARK)) return next(url, context);
  return { format: 'module', source: standIns().standInOf(modules!, fileURLToPath(url)), shortCircuit: true };
}
