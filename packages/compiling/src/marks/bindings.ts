// Where a module, written by hand or by a compiler, holds the values that the scan saw.
import { Visitor, type Expression, type Program } from 'oxc-parser';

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

/** An export of a package, and the expression that names it. */
export interface PackageValue {
  readonly value: string;
  readonly specifier: string;
  readonly name: string;
}

/** The exports of packages that the module passes around or instantiates. */
export function packageValues(program: Program): PackageValue[] {
  const imports = new Map<string, [from: string, name: string]>();
  for (const node of program.body) {
    if (node.type !== 'ImportDeclaration' || node.importKind === 'type') continue;
    const from = node.source.value;
    if (!/^(?!sinter-di(?:\/|$)|@oxc-project\/runtime)(?:@[^/]+\/)?\w[^/:]*(?:\/|$)/.test(from)) continue;
    for (const each of node.specifiers) {
      const isNamed = each.type === 'ImportSpecifier' && each.imported.type === 'Identifier';
      imports.set(each.local.name, [
        from,
        isNamed && 'name' in each.imported ? each.imported.name : 'default',
      ]);
    }
  }
  if (imports.size === 0) return [];
  const values = new Map<string, PackageValue>();
  const note = (node: Expression | { type: 'SpreadElement' } | null): void => {
    const path = node && node.type !== 'SpreadElement' ? pathOf(node) : undefined;
    const [local = '', member] = path?.split('.') ?? [];
    const [from, name] = imports.get(local) ?? [];
    if (from !== undefined) values.set(path!, { value: path!, specifier: from, name: member ?? name! });
  };
  new Visitor({
    CallExpression: (node) => node.arguments.forEach(note),
    NewExpression: (node) => note(node.callee),
    ArrayExpression: (node) => node.elements.forEach(note),
    Property: (node) => note(node.value as Expression),
  }).visit(program);
  return [...values.values()];
}
