// Finds the imports of packages that can wait for their first use, and makes each such `require` a function to call.
// Whether one does wait depends on what it leads to, which `link/deferral.ts` decides.
import { isBuiltin } from 'node:module';
import type { Node, Program } from 'oxc-parser';
import type { Edits } from '../code/edits.js';
import { packageNameOf } from '../code/file-kinds.js';
import {
  dottedName,
  identifiersIn,
  isFunction,
  isInFunction,
  parentOf,
  type Identifier,
} from '../code/scopes.js';
import { callBinding, isAssigned, type Body } from './body.js';
import type { Deferrable, Need } from './compiled-module.js';

/** The functions that compilers put around a `require` to make it look like an import. */
const INTEROP =
  /(?:^|\.)(?:__import(?:Default|Star)|__toESM|_interop_?require_?(?:default|wildcard)(?:\._)?)$/i;

/** One import or top-level `require` of a package. */
interface PackageImport {
  readonly specifier: string;
  readonly node: Node;
  readonly variables: readonly Identifier[];
  /** It is set for a `require`, and is the expression that the variables get their values from. */
  readonly init?: Node;
  /** It is set if the way that the import is written keeps it from waiting. */
  readonly reason?: Need['reason'] | undefined;
}

export function findDeferrable(
  { program, body, isModule }: { program: Program; body: Body; isModule: boolean },
  edits: Edits,
  lineAt: (offset: number) => number,
): Deferrable {
  const imports = [...importStatements(program), ...(isModule ? [] : requireCalls(body))].filter(
    ({ specifier }) => packageNameOf(specifier) !== undefined && !isBuiltin(specifier),
  );
  const uses = usesOf(
    imports.flatMap(({ variables }) => variables),
    body,
  );
  const needs = new Map<string, Need>();
  for (const { specifier, node, variables, reason } of imports) {
    const references = variables.flatMap((variable) => uses.get(variable)!);
    const certain = references.find(runsWithModule);
    const found =
      reason ??
      (references.length === 0 ? 'effect' : references.some(isAssigned) ? 'form' : certain && 'use');
    if (found && !needs.has(specifier))
      needs.set(specifier, { reason: found, line: lineAt((found === 'use' ? certain! : node).start) });
  }

  const waiting = imports.filter(({ specifier }) => !needs.has(specifier));
  const requires: Deferrable['requires'][number][] = [];
  for (const { specifier, node, init, variables } of waiting) {
    if (!init) continue;
    const isDestructured = 'id' in node && node.id?.type === 'ObjectPattern';
    const names = variables.map(({ name }) => name);
    edits.replace(init.start, init.start, '(() => ', (at) =>
      requires.push({ specifier, at, names, isDestructured }),
    );
    edits.insert(init.end, ')');
    for (const variable of variables)
      for (const reference of uses.get(variable)!) callBinding(reference, edits);
  }
  return { specifiers: [...new Set(waiting.map(({ specifier }) => specifier))], needs: [...needs], requires };
}

function importStatements({ body }: Program): PackageImport[] {
  const exported = new Set(
    body.flatMap((node) =>
      node.type === 'ExportNamedDeclaration' && !node.source
        ? node.specifiers.map(({ local }) => dottedName(local))
        : [],
    ),
  );
  return body.flatMap((node): PackageImport | [] => {
    if (!('source' in node) || !node.source) return [];
    const variables =
      node.type === 'ImportDeclaration' ? node.specifiers.map(({ local }) => local as Identifier) : [];
    const isPassedOn = node.type !== 'ImportDeclaration' || variables.some(({ name }) => exported.has(name));
    return { specifier: node.source.value, node, variables, reason: isPassedOn ? 'export' : undefined };
  });
}

/** The calls of `require` outside functions. Only one that gives a top-level variable its only value can wait. */
function requireCalls({ calls, scopes }: Body): PackageImport[] {
  const named = (name: string): Extract<Node, { type: 'CallExpression' }>[] =>
    calls
      .filter((call) => call.type === 'CallExpression')
      .filter(
        ({ callee }) => callee.type === 'Identifier' && callee.name === name && !scopes.declarationOf(callee),
      );
  // Code in a direct `eval` would see a function in the place of the package.
  const hasEval = named('eval').length > 0;
  return named('require').flatMap((call): PackageImport | [] => {
    const [first] = call.arguments;
    if (first?.type !== 'Literal' || typeof first.value !== 'string' || isInFunction(call)) return [];
    const init = outermostWrapper(call);
    const node = parentOf(init)!;
    const specifier = first.value;
    if (node.type === 'ExpressionStatement') return { specifier, node, variables: [], reason: 'effect' };
    const isTopLevel =
      node.type === 'VariableDeclarator' &&
      node.init === init &&
      parentOf(parentOf(node)!)!.type === 'Program';
    const variables = isTopLevel && isSimplePattern(node.id) ? identifiersIn(node.id) : [];
    return variables.length === 0 || hasEval || variables.some((each) => scopes.isDeclaredTwice(each))
      ? { specifier, node: call, variables: [], reason: 'form' }
      : { specifier, node, variables, init };
  });
}

/** The call itself, or the expression around it that only adapts the exports or takes one of them. */
function outermostWrapper(node: Node): Node {
  const parent = parentOf(node)!;
  const wraps =
    (parent.type === 'CallExpression' &&
      parent.arguments[0] === node &&
      INTEROP.test(dottedName(parent.callee) ?? '')) ||
    (parent.type === 'MemberExpression' && parent.object === node && !parent.computed);
  return wraps ? outermostWrapper(parent) : node;
}

function isSimplePattern(pattern: Node): boolean {
  return (
    pattern.type === 'Identifier' ||
    (pattern.type === 'ObjectPattern' &&
      pattern.properties.every(
        (each) => each.type === 'Property' && !each.computed && each.value.type === 'Identifier',
      ))
  );
}

function usesOf(variables: readonly Identifier[], { scopes }: Body): Map<Identifier, Identifier[]> {
  const uses = new Map(variables.map((variable): [Identifier, Identifier[]] => [variable, []]));
  const names = new Set(variables.map(({ name }) => name));
  for (const reference of scopes.references)
    if (names.has(reference.name)) uses.get(scopes.declarationOf(reference)!)?.push(reference);
  return uses;
}

/** Whether the node is evaluated each time that its module is. Such an import gains nothing by waiting, so it keeps its turn. */
function runsWithModule(node: Node): boolean {
  const parent = parentOf(node);
  if (!parent) return true;
  switch (parent.type) {
    case 'IfStatement':
    case 'ConditionalExpression':
      return parent.test === node && runsWithModule(parent);
    case 'LogicalExpression':
      return parent.left === node && runsWithModule(parent);
    case 'PropertyDefinition':
      return (parent.static || parent.key === node) && runsWithModule(parent);
    case 'SwitchCase':
    case 'CatchClause':
      return false;
    default:
      return !isFunction(parent) && runsWithModule(parent);
  }
}
