// Types leave no trace in a build, but the names of parameters and methods do.
import type { AnnotatedParameter, AnnotatedType } from '#model';
import type { AnnotationTable } from '#resolution';
import type { Difference } from './annotation-check.js';

const CONSTRUCTOR = /(?<![\w$.#])constructor\s*\(/g;
const COMMENT = /\/\*[^]*?\*\/|\/\/.*/g;
/** A parameter with a plain name, and with no default value or a simple one. */
const PARAMETER = /\s*(?:\.\.\.)?([\p{ID_Continue}$]+)\s*(?:=[^,()[\]{}'"`/]*(?:\(\))?\s*)?(,\s*\)|[,)])/uy;
/** A parameter list is looked for in this much text. */
const MAX_LIST = 4000;

function textOf(value: Function): string {
  return Function.prototype.toString.call(value);
}

/** `layers` are the class, after whatever other libraries' decorators have put around it. */
export function compareSignatures(
  type: AnnotatedType,
  layers: readonly Function[],
  table: AnnotationTable,
): Difference | undefined {
  const declared =
    layers.find((layer) => layer.name === type.name && textOf(layer).startsWith('class')) ?? layers[0]!;
  const text = textOf(declared);
  // A layer may hide the length of the class's constructor, but not that there is one.
  const hasNone = (layer: Function): boolean =>
    /^class\b/.test(textOf(layer)) && !textOf(layer).includes('constructor');
  let difference =
    !type.hasOtherDecorators || layers.every(hasNone) ? compareArity(type, declared) : undefined;
  if (type.parameters?.length && !difference) {
    // The word may also stand in a comment, or belong to a nested class.
    for (const { index, 0: head } of text.matchAll(CONSTRUCTOR)) {
      const found = compareParameters(
        `the constructor of ${type.name}`,
        type.parameters,
        text,
        index + head.length,
      );
      difference = found && (difference ?? found);
      if (!found) break;
    }
  }
  for (const { name, parameters = [], kind, static: isStatic } of type.members ?? []) {
    if (difference || kind !== 'method') continue;
    const method: unknown = Object.getOwnPropertyDescriptor(
      isStatic ? declared : (declared.prototype ?? {}),
      name,
    )?.value;
    const code = typeof method === 'function' ? textOf(method) : undefined;
    // A method whose code is not part of the class has been wrapped or replaced.
    if (code !== undefined && text.includes(code))
      difference = compareParameters(`${type.name}.${name}`, parameters, code, code.indexOf('(') + 1);
  }
  return difference ?? findUnreadMethod(type, declared, text, table);
}

function compareArity({ name, parameters = [] }: AnnotatedType, loaded: Function): Difference | undefined {
  // `length` stops at a default value, and the model does not tell one from `x?: T`.
  const open = parameters.findIndex((parameter) => parameter.optional ?? parameter.rest);
  if (loaded.length <= parameters.length && loaded.length >= (open < 0 ? parameters.length : open))
    return undefined;
  return {
    text: `the constructor of ${name} takes ${loaded.length} there, and ${parameters.length} in the source`,
  };
}

/** The names in the parameter list that starts at `start`, as far as they are plain, and the code that follows. */
function readParameters(code: string, start: number): { names: string[]; isComplete: boolean; body: string } {
  const text = code.slice(start, start + MAX_LIST).replace(COMMENT, '');
  const names: string[] = [];
  let isComplete = /^\s*\)/.test(text);
  PARAMETER.lastIndex = 0;
  for (let match; !isComplete && (match = PARAMETER.exec(text)); isComplete = match[2]!.endsWith(')'))
    names.push(match[1]!);
  return { names, isComplete, body: text };
}

function compareParameters(
  what: string,
  parameters: readonly AnnotatedParameter[],
  code: string,
  start: number,
): Difference | undefined {
  const read = parameters.map(({ name }) => name);
  // Nearly every build has the list just as the source has it.
  if (code.startsWith(`${read.join(', ')})`, start)) return undefined;
  const { names, isComplete, body } = readParameters(code, start);
  const isMinified =
    names.every((name) => name.length <= 2) &&
    !(code.includes('\n') && names.every((name) => read.includes(name)));
  const built = names.map((name, at) => {
    // A minifier keeps the name of the property that a parameter is stored in.
    if (isMinified)
      return (
        new RegExp(`this\\.([\\w$]+) ?= ?${name.replaceAll('$', '\\$')}[,;}]`).exec(body)?.[1] ?? read[at]
      );
    // Compilers rename a parameter that hides another name: `clock2`, `_clock`, `clock$1`.
    return read.includes(name)
      ? name
      : (read.find((each) => name.replace(/^_+|[_$]?\d+$/g, '') === each) ?? name);
  });
  const text = `${what} takes (${names.join(', ')}${isComplete ? '' : ', ...'}) there, and (${read.join(', ')}) in the source`;
  if (isComplete && names.length !== read.length) return { text };
  if (built.some((name, at) => name !== read[at] && read.includes(name!))) return { text };
  return !isMinified && built.some((name, at) => name !== read[at]) ? { text, harmless: true } : undefined;
}

/** A binding on a class guards only the methods that were read. */
function findUnreadMethod(
  type: AnnotatedType,
  declared: Function,
  text: string,
  table: AnnotationTable,
): Difference | undefined {
  const { annotations, shape } = type;
  // A minifier turns computed names, which the scan leaves out, into plain ones.
  if (!text.includes('\n')) return undefined;
  if (!annotations?.some(({ id }) => /^(?:stereotype|interceptorBinding)$/.test(table.get(id)?.kind ?? '')))
    return undefined;
  if (table.bindingsIn([...annotations, ...table.fromStereotypes(annotations)]).length === 0)
    return undefined;
  const unread = Object.entries(Object.getOwnPropertyDescriptors(declared.prototype ?? {})).find(
    ([name, { value }]) => {
      if (name === 'constructor' || typeof value !== 'function' || shape?.methods?.includes(name))
        return false;
      const code = textOf(value as Function);
      return code.replace(/^(?:async\s+)?\*?\s*/, '').startsWith(`${name}(`) && text.includes(code);
    },
  );
  return (
    unread && {
      text: `${type.name} has the method ${unread[0]} there, which its interceptors would not cover`,
    }
  );
}
