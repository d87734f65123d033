// The file in which a class was declared, for a class that cannot be compared with a module's exports.
import type { Runtime, Session } from 'node:inspector';
import { fileURLToPath } from 'node:url';

/** The inspector can only be led to an object by an expression. This key holds the class for the length of one call. */
const KEY = 'sinter-di.inspected';

const loadedFrom = new WeakMap<Function, string>();
const scripts = new Map<string, string>();

/** Spares later containers the inspector, for a class that this one has taken from a module's exports. */
export function rememberDeclaringPath(type: Function, path: string | undefined): void {
  if (path !== undefined) loadedFrom.set(type, path);
}

export function rememberedPath(type: Function): string | undefined {
  return loadedFrom.get(type);
}

/**
 * Asks V8, through an inspector session inside this process. Listing the scripts takes about 50 µs for each, so this
 * is the last resort. Undefined where there is no inspector, as under the permission model.
 */
export function inspectDeclaringPath(type: Function): string | undefined {
  let session: Session | undefined;
  try {
    session = new (process.getBuiltinModule('node:inspector').Session)();
    session.connect();
    const id = scriptIdOf(session, type);
    if (id !== undefined && !scripts.has(id)) {
      session.on('Debugger.scriptParsed', ({ params }) => scripts.set(params.scriptId, params.url));
      ask(session, 'Debugger.enable');
    }
    const url = scripts.get(id ?? '');
    return url?.startsWith('file:') ? fileURLToPath(url) : url || undefined;
  } catch {
    return undefined;
  } finally {
    session?.disconnect();
  }
}

/** A session in the same thread answers before `post` returns. */
function ask<Answer>(session: Session, method: string, params: object = {}): Answer {
  let answer: unknown;
  session.post(method, params, (_, result) => (answer = result));
  return answer as Answer;
}

function scriptIdOf(session: Session, type: Function): string | undefined {
  // A test runner's sandbox has a global object of its own, but shares Node's modules with the inspector.
  const holder = process.getBuiltinModule('node:inspector');
  const expression = `process.getBuiltinModule('node:inspector')[Symbol.for('${KEY}')]`;
  Reflect.set(holder, Symbol.for(KEY), type);
  try {
    const { objectId } = ask<Runtime.EvaluateReturnType>(session, 'Runtime.evaluate', { expression }).result;
    const found = ask<Runtime.GetPropertiesReturnType>(session, 'Runtime.getProperties', {
      objectId,
      ownProperties: true,
    });
    const location = found.internalProperties?.find(({ name }) => name === '[[FunctionLocation]]');
    return (location?.value?.value as { scriptId: string } | undefined)?.scriptId;
  } finally {
    Reflect.deleteProperty(holder, Symbol.for(KEY));
  }
}
