import type { Expression, Node, PropertyKey } from 'oxc-parser';

/** The expression under any casts, which have no effect at run time. */
export function withoutCasts(expression: Expression): Expression {
  let node = expression;
  while (
    node.type === 'TSAsExpression' ||
    node.type === 'TSSatisfiesExpression' ||
    node.type === 'TSNonNullExpression' ||
    node.type === 'TSTypeAssertion' ||
    node.type === 'TSInstantiationExpression'
  ) {
    node = node.expression;
  }
  return node;
}

/** The name of a member, unless it takes evaluation to know it. */
export function keyName(key: PropertyKey, computed: boolean): string | undefined {
  if (key.type === 'Identifier') return computed ? undefined : key.name;
  if (key.type === 'PrivateIdentifier') return `#${key.name}`;
  if (key.type === 'TemplateLiteral' && key.expressions.length === 0)
    return key.quasis[0]!.value.cooked ?? undefined;
  if (key.type !== 'Literal') return undefined;
  return typeof key.value === 'string' || typeof key.value === 'number' ? String(key.value) : undefined;
}

/** The names in an identifier or a chain of members, in an expression or a type. */
export function pathOf(node: Node): string[] | undefined {
  if (node.type === 'Identifier') return [node.name];
  let path: string[] | undefined;
  let last: string | undefined;
  if (node.type === 'TSQualifiedName') {
    path = pathOf(node.left);
    last = node.right.name;
  } else if (node.type === 'MemberExpression') {
    path = pathOf(withoutCasts(node.object));
    last = keyName(node.property, node.computed);
  }
  if (!path || last === undefined) return undefined;
  path.push(last);
  return path;
}
