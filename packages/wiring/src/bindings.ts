// Where a module, written by hand or by a compiler, holds the values that the scan saw.
import { Visitor, type Expression, type Node, type Program, type StringLiteral } from 'oxc-parser';
import type { TypeId } from '#model';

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
  const name = left.type === 'Identifier' || left.type === 'MemberExpression' ? pathOf(left) : undefined;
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

/** `name` or `name.member`. */
function pathOf(node: Expression): string | undefined {
  if (node.type === 'Identifier') return node.name;
  return node.type === 'MemberExpression' && !node.computed && node.object.type === 'Identifier'
    ? `${node.object.name}.${node.property.name}`
    : undefined;
}

/** The exports of packages that the module passes around or instantiates, by the expressions that name them. */
export function packageValues(
  program: Program,
  idOf: (specifier: string, name: string) => TypeId | undefined,
): Map<string, TypeId> {
  const imports = new Map<string, [from: string, name: string]>();
  for (const node of program.body) {
    if (node.type !== 'ImportDeclaration' || node.importKind === 'type') continue;
    const from = node.source.value;
    if (!/^(?!sinter-di(?:\/|$))(?:@[^/]+\/)?\w[^/:]*(?:\/|$)/.test(from)) continue;
    for (const each of node.specifiers) {
      const isNamed = each.type === 'ImportSpecifier' && each.imported.type === 'Identifier';
      imports.set(each.local.name, [
        from,
        isNamed && 'name' in each.imported ? each.imported.name : 'default',
      ]);
    }
  }
  const values = new Map<string, TypeId>();
  if (imports.size === 0) return values;
  const note = (node: Expression | { type: 'SpreadElement' } | null): void => {
    const path = node && node.type !== 'SpreadElement' ? pathOf(node) : undefined;
    const [local = '', member] = path?.split('.') ?? [];
    const [from, name] = imports.get(local) ?? [];
    const id = from === undefined ? undefined : idOf(from, member ?? name!);
    if (id !== undefined) values.set(path!, id);
  };
  new Visitor({
    CallExpression: (node) => node.arguments.forEach(note),
    NewExpression: (node) => note(node.callee),
    ArrayExpression: (node) => node.elements.forEach(note),
    Property: (node) => note(node.value as Expression),
  }).visit(program);
  return values;
}

/** The specifiers that a module imports or requires. */
export function specifiersIn(program: Program): { node: StringLiteral; isImport: boolean }[] {
  const found: { node: StringLiteral; isImport: boolean }[] = [];
  const add = (node: Node | null | undefined, isImport = true): void => {
    if (node?.type === 'Literal' && typeof node.value === 'string')
      found.push({ node: node as StringLiteral, isImport });
  };
  new Visitor({
    ImportDeclaration: ({ source }) => add(source),
    ExportNamedDeclaration: ({ source }) => add(source),
    ExportAllDeclaration: ({ source }) => add(source),
    ImportExpression: ({ source }) => add(source),
    CallExpression({ callee, arguments: [first] }) {
      if (callee.type === 'Identifier' && callee.name === 'require') add(first, false);
    },
  }).visit(program);
  return found;
}
