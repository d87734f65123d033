// Where a module, written by hand or by a compiler, holds the values that the scan saw.
import { Visitor, type Expression, type Node, type Program } from 'oxc-parser';
import { dottedName } from '../code/scopes.js';

type Statement = Program['body'][number];

export interface Bindings {
  /** For each top-level name, and each `exports.name`, the offset after which it has its final value. */
  readonly readyAt: ReadonlyMap<string, number>;
  /** The local name of each export. */
  readonly locals: ReadonlyMap<string, string>;
}

export function findBindings({ body, end }: Program): Bindings {
  const readyAt = new Map<string, number>();
  const locals = new Map<string, string>();
  for (const statement of body) {
    const isExport =
      statement.type === 'ExportNamedDeclaration' || statement.type === 'ExportDefaultDeclaration';
    const node = (isExport ? statement.declaration : undefined) ?? statement;
    if ('declare' in node && node.declare) continue;
    if (node.type === 'ClassDeclaration' && node.id) readyAt.set(node.id.name, statement.end);
    else if (node.type === 'TSModuleDeclaration') {
      let { id }: { id: { type: string; left?: typeof id; name?: string } } = node;
      while (id.left) id = id.left;
      // A namespace of types alone has no value, but then nothing in it is looked for.
      if (id.name !== undefined && !readyAt.has(id.name)) readyAt.set(id.name, statement.end);
    } else if (node.type === 'VariableDeclaration') {
      // A compiled namespace is declared first, and filled by a later call.
      for (const { id, init } of node.declarations)
        if (id.type === 'Identifier') readyAt.set(id.name, init ? statement.end : end);
    } else if (node.type === 'ExpressionStatement') {
      for (const name of assignedBy(node.expression)) readyAt.set(name, statement.end);
    }
    for (const [exported, local] of exportsOf(statement)) locals.set(exported, local);
  }
  return { readyAt, locals };
}

function assignedBy(node: Expression): string[] {
  if (node.type === 'SequenceExpression') return node.expressions.flatMap(assignedBy);
  if (node.type !== 'AssignmentExpression') return [];
  const { left, right } = node;
  const name = left.type === 'Identifier' || left.type === 'MemberExpression' ? dottedName(left) : undefined;
  return [...(name === undefined ? [] : [name]), ...assignedBy(right)];
}

function exportsOf(statement: Statement): [exported: string, local: string][] {
  if (statement.type === 'ExportDefaultDeclaration')
    return statement.declaration.type === 'Identifier' ? [['default', statement.declaration.name]] : [];
  if (statement.type !== 'ExportNamedDeclaration' || statement.source) return [];
  return statement.specifiers.flatMap(({ exported, local }): [string, string][] =>
    exported.type === 'Identifier' && local.type === 'Identifier' ? [[exported.name, local.name]] : [],
  );
}

/** An export of a package, and the expression that names it. */
export interface PackageValue {
  readonly value: string;
  readonly specifier: string;
  readonly name: string;
  /** For a value that comes from a `require`, the offset at which that statement ends. */
  readonly requiredUntil?: number | undefined;
}

const PACKAGE = /^(?!sinter-di(?:\/|$)|@oxc-project\/runtime)(?:@[^/]+\/)?\w[^/:]*(?:\/|$)/;

/** The variables that hold a package, or one of its exports. */
function packageVariables({ body }: Program): Map<string, Omit<PackageValue, 'value'>> {
  const variables = new Map<string, Omit<PackageValue, 'value'>>();
  for (const node of body) {
    if (node.type === 'ImportDeclaration' && node.importKind !== 'type') {
      for (const each of node.specifiers) {
        const imported = each.type === 'ImportSpecifier' ? each.imported : undefined;
        const name = imported?.type === 'Identifier' ? imported.name : 'default';
        variables.set(each.local.name, { specifier: node.source.value, name });
      }
    } else if (node.type === 'VariableDeclaration') {
      for (const { id, init } of node.declarations) {
        const specifier = requiredBy(init);
        if (id.type === 'Identifier' && specifier !== undefined)
          variables.set(id.name, { specifier, name: 'default', requiredUntil: node.end });
      }
    }
  }
  return new Map([...variables].filter(([, { specifier }]) => PACKAGE.test(specifier)));
}

/** The specifier of a `require`, around which a compiler may have put one of its helpers. */
function requiredBy(node: Node | null | undefined, mayBeWrapped = true): string | undefined {
  if (node?.type !== 'CallExpression') return undefined;
  const [first] = node.arguments;
  if (dottedName(node.callee) === 'require')
    return first?.type === 'Literal' ? String(first.value) : undefined;
  return mayBeWrapped && /import(?:Default|Star)|interop/i.test(dottedName(node.callee) ?? '')
    ? requiredBy(first, false)
    : undefined;
}

/** The exports of packages that the module passes around or instantiates. */
export function packageValues(program: Program): PackageValue[] {
  const variables = packageVariables(program);
  if (variables.size === 0) return [];
  const values = new Map<string, PackageValue>();
  const note = (node: Expression | { type: 'SpreadElement' } | null): void => {
    const path = node && node.type !== 'SpreadElement' ? dottedName(node) : undefined;
    const [local = '', ...members] = path?.split('.') ?? [];
    const variable = variables.get(local);
    // In compiled code, `pg.Pool` of a default import is `pg_1.default.Pool`.
    if (variable?.requiredUntil !== undefined && members[0] === 'default') members.shift();
    if (variable && members.length < 2)
      values.set(path!, { ...variable, value: path!, name: members[0] ?? variable.name });
  };
  new Visitor({
    CallExpression: (node) => node.arguments.forEach(note),
    NewExpression: (node) => note(node.callee),
    ArrayExpression: (node) => node.elements.forEach(note),
    Property: (node) => note(node.value as Expression),
  }).visit(program);
  return [...values.values()];
}
