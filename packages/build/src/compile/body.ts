// One walk over a module's code. It finds what the loader has to supply, and makes the code ask the loader for it.
import type { Node, Program } from 'oxc-parser';
import type { Edits } from '../code/edits.js';
import { parentOf, Scopes, type Identifier } from '../code/scopes.js';
import { CONTEXT, IMPORT_CALL } from '../loader/module-context.js';
import { HELPERS } from './helper-paths.js';

export interface Body {
  readonly scopes: Scopes;
  /** The calls, the uses of `new` and each `import()`. */
  readonly calls: readonly Node[];
  readonly strings: readonly Extract<Node, { type: 'Literal' }>[];
  readonly templates: readonly Node[];
  readonly metas: readonly Node[];
  readonly awaits: boolean;
}

export function readBody(program: Program): Body {
  const body = {
    calls: [] as Node[],
    strings: [] as Body['strings'][number][],
    templates: [] as Node[],
    metas: [] as Node[],
    awaits: false,
  };
  const scopes = new Scopes(program, (node, inFunction) => {
    const { type } = node;
    if (type === 'CallExpression' || type === 'NewExpression' || type === 'ImportExpression')
      body.calls.push(node);
    else if (type === 'Literal' && typeof node.value === 'string') body.strings.push(node);
    else if (type === 'TemplateLiteral') body.templates.push(node);
    else if (type === 'MetaProperty' && node.meta.name === 'import') body.metas.push(node);
    else if (!inFunction) body.awaits ||= isAwait(node);
  });
  return { ...body, scopes };
}

function isAwait(node: Node): boolean {
  return (
    node.type === 'AwaitExpression' ||
    (node.type === 'VariableDeclaration' && node.kind === 'await using') ||
    (node.type === 'ForOfStatement' && node.await)
  );
}

/** Makes each use of an imported name a call. Returns the names that are used outside the metadata of decorators. */
export function readImportsLive(program: Program, { scopes }: Body, edits: Edits): Set<string> {
  const declarations = program.body.filter((node) => node.type === 'ImportDeclaration');
  const imported = new Set(
    declarations.flatMap(({ specifiers }) => specifiers.map(({ local }) => local.name)),
  );
  const metadata = declarations.find(({ source }) => source.value === `${HELPERS}decorateMetadata`)
    ?.specifiers[0]?.local.name;
  const used = new Set<string>();
  for (const reference of imported.size > 0 ? scopes.references : []) {
    const { name } = reference;
    const declaration = imported.has(name) ? scopes.declarationOf(reference) : undefined;
    if (!declaration || !parentOf(declaration)!.type.startsWith('Import')) continue;
    if (!used.has(name) && !isArgumentOf(metadata, reference)) used.add(name);
    // The variable is a constant, so an assignment fails as it does for an import.
    if (!isAssigned(reference)) callBinding(reference, edits);
  }
  return used;
}

/** Turns the use of a variable into a call of it. */
export function callBinding(reference: Identifier, edits: Edits): void {
  const { name, start, end } = reference;
  const parent = parentOf(reference)!;
  if (parent.type === 'Property' && parent.shorthand) edits.insert(end, `: ${name}()`);
  else if (isConstructed(reference)) edits.replace(start, end, `(${name}())`);
  else edits.insert(end, '()');
}

function isArgumentOf(helper: string | undefined, reference: Identifier): boolean {
  for (let node = parentOf(reference); helper !== undefined && node; node = parentOf(node))
    if (
      node.type === 'CallExpression' &&
      node.callee !== reference &&
      (node.callee as Identifier).name === helper
    )
      return true;
  return false;
}

export function isAssigned(node: Node): boolean {
  const parent = parentOf(node)!;
  switch (parent.type) {
    case 'AssignmentExpression':
    case 'AssignmentPattern':
    case 'ForInStatement':
    case 'ForOfStatement':
      return parent.left === node;
    case 'Property':
      return parent.value === node && parentOf(parent)!.type === 'ObjectPattern';
    default:
      return (
        parent.type === 'UpdateExpression' || parent.type === 'ArrayPattern' || parent.type === 'RestElement'
      );
  }
}

/** Whether the node begins what follows `new`, where a call would take the place of the constructor's arguments. */
function isConstructed(node: Node): boolean {
  const parent = parentOf(node)!;
  if (parent.type === 'NewExpression') return parent.callee === node;
  const continues =
    (parent.type === 'MemberExpression' && parent.object === node) ||
    (parent.type === 'TaggedTemplateExpression' && parent.tag === node);
  return continues && isConstructed(parent);
}

/** `method` is the method of the module's context that stands for `import()`. */
export function redirectToLoader(
  { scopes, calls, metas }: Body,
  code: string,
  edits: Edits,
  method: string,
): void {
  for (const { start, end } of metas) edits.replace(start, end, `${CONTEXT}.meta`);
  const written = calls.filter(({ type }) => type === 'ImportExpression');
  for (const { start } of written) edits.replace(start, start + 'import'.length, `${CONTEXT}.${method}`);

  // An `import()` that is hidden from the compiler in a string is Node's own, whatever the module's format.
  if ((code.match(IMPORT_CALL)?.length ?? 0) <= written.length) return;
  for (const call of calls) {
    if (call.type !== 'CallExpression' && call.type !== 'NewExpression') continue;
    const {
      callee,
      arguments: [first],
    } = call;
    if (
      callee.type !== 'Identifier' ||
      !/^(?:Function|eval)$/.test(callee.name) ||
      scopes.declarationOf(callee)
    )
      continue;
    if (callee.name === 'Function') edits.insert(callee.start, `${CONTEXT}.`);
    else if (first?.type === 'Literal' || first?.type === 'TemplateLiteral') {
      const pieces: readonly Node[] = first.type === 'Literal' ? [first] : first.quasis;
      for (const { start, end } of pieces)
        for (const { index } of code.slice(start, end).matchAll(IMPORT_CALL))
          edits.insert(start + index, `${CONTEXT}.`);
    }
  }
}
