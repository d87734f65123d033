import { visitorKeys, type Node } from 'oxc-parser';

export function isFunction({ type }: Node): boolean {
  return (
    type === 'FunctionDeclaration' || type === 'FunctionExpression' || type === 'ArrowFunctionExpression'
  );
}

export function forEachChild(node: Node, visit: (child: Node) => void): void {
  for (const key of visitorKeys[node.type]!) {
    const child = (node as unknown as Record<string, Node | (Node | null)[] | null | undefined>)[key];
    if (Array.isArray(child)) {
      for (const each of child) if (each) visit(each);
    } else if (child) visit(child);
  }
}

/** The variables that a pattern declares, or that an assignment's target changes. */
export function namesIn(pattern: Node | null | undefined): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'ObjectPattern':
      return pattern.properties.flatMap((each) => namesIn(each.type === 'Property' ? each.value : each));
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn);
    case 'AssignmentPattern':
      return namesIn(pattern.left);
    case 'RestElement':
      return namesIn(pattern.argument);
    default:
      return [];
  }
}

export function declaredBy(statement: Node | null | undefined): string[] {
  if (statement?.type === 'VariableDeclaration')
    return statement.declarations.flatMap(({ id }) => namesIn(id));
  const isNamed = statement?.type === 'FunctionDeclaration' || statement?.type === 'ClassDeclaration';
  return isNamed ? namesIn(statement.id) : [];
}

const known = new WeakMap<Node, ReadonlySet<string>>();

/** Whether one of the nodes around a use of the name declares it. */
export function isShadowed(name: string, ancestors: readonly Node[]): boolean {
  return ancestors.some((node) => {
    if (!known.has(node)) known.set(node, new Set(declaredIn(node)));
    return known.get(node)!.has(name);
  });
}

function declaredIn(node: Node): string[] {
  switch (node.type) {
    case 'FunctionExpression':
      return [...namesIn(node.id), ...node.params.flatMap(namesIn), ...variablesIn(node)];
    case 'FunctionDeclaration':
    case 'ArrowFunctionExpression':
      return [...node.params.flatMap(namesIn), ...variablesIn(node)];
    case 'StaticBlock':
      return [...node.body.flatMap(declaredBy), ...variablesIn(node)];
    case 'BlockStatement':
      return node.body.flatMap(lexicalNames);
    case 'SwitchStatement':
      return node.cases.flatMap(({ consequent }) => consequent.flatMap(lexicalNames));
    case 'ForStatement':
      return lexicalNames(node.init);
    case 'ForInStatement':
    case 'ForOfStatement':
      return lexicalNames(node.left);
    case 'CatchClause':
      return namesIn(node.param);
    default:
      return [];
  }
}

function lexicalNames(statement: Node | null): string[] {
  return statement?.type === 'VariableDeclaration' && statement.kind === 'var' ? [] : declaredBy(statement);
}

/** The names that `var` declares in a function. */
function variablesIn(scope: Node): string[] {
  const names: string[] = [];
  const visit = (node: Node): void => {
    if (node.type === 'VariableDeclaration' && node.kind === 'var') names.push(...declaredBy(node));
    else if (!isFunction(node) && node.type !== 'StaticBlock') forEachChild(node, visit);
  };
  forEachChild(scope, visit);
  return names;
}
