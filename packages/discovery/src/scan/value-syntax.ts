import type { Argument, Decorator, ObjectExpression, TSEnumDeclaration } from 'oxc-parser';
import { MAX_NESTING } from '../limits.js';
import { nonEmpty, type ObjectSyntax, type ScannedValue, type ValueSyntax } from './file-scan.js';
import { keyName, pathOf, withoutCasts } from './names.js';
import type { SourceFile } from './source-file.js';
import { scanTypeArguments } from './type-syntax.js';

export function scanValue(expression: Argument, source: SourceFile, depth = 0): ValueSyntax {
  if (expression.type === 'SpreadElement') {
    return {
      is: 'spread',
      of: scanValue(expression.argument, source, depth + 1),
      text: source.excerpt(expression),
    };
  }
  const node = withoutCasts(expression);
  const syntax = depth > MAX_NESTING ? undefined : scanReadable(node, source, depth + 1);
  const typeArgs =
    expression.type === 'TSInstantiationExpression'
      ? scanTypeArguments(expression.typeArguments, source)
      : undefined;
  if (typeArgs && typeof syntax === 'object' && syntax && syntax.is === undefined)
    return { ...syntax, typeArgs };
  return syntax === undefined ? { is: 'opaque', text: source.excerpt(node) } : syntax;
}

function scanReadable(node: Argument, source: SourceFile, depth: number): ValueSyntax | undefined {
  switch (node.type) {
    case 'Literal': {
      if ('regex' in node || 'bigint' in node) return undefined;
      return typeof node.value === 'number' && !Number.isFinite(node.value) ? undefined : node.value;
    }
    case 'TemplateLiteral':
      return keyName(node, true);
    case 'UnaryExpression': {
      const operand = scanValue(node.argument, source, depth);
      if (node.operator !== '-' && node.operator !== '+') return undefined;
      if (typeof operand === 'number') return node.operator === '-' ? 0 - operand : operand;
      return { is: 'operation', operator: node.operator, operands: [0, operand], text: source.excerpt(node) };
    }
    case 'Identifier':
    case 'MemberExpression': {
      const path = pathOf(node);
      return path && { path };
    }
    case 'ArrayExpression': {
      if (node.elements.includes(null)) return undefined;
      const items = node.elements.map((item) => scanValue(item!, source, depth));
      return { is: 'array', items, text: source.excerpt(node) };
    }
    case 'ObjectExpression':
      return scanObject(node, source, depth);
    case 'CallExpression': {
      const path = pathOf(withoutCasts(node.callee));
      if (!path) return undefined;
      const args = node.arguments.map((argument) => scanValue(argument, source, depth));
      if (path.join() === 'Object,freeze') return args[0];
      const typeArgs = scanTypeArguments(node.typeArguments, source);
      return { is: 'call', path, args: nonEmpty(args), typeArgs, text: source.excerpt(node) };
    }
    default:
      return undefined;
  }
}

function scanObject(node: ObjectExpression, source: SourceFile, depth: number): ObjectSyntax {
  const entries = node.properties.map((property): [string | null, ValueSyntax] => {
    if (property.type === 'SpreadElement') return [null, scanValue(property.argument, source, depth)];
    const name = keyName(property.key, property.computed);
    if (name === undefined) return [null, { is: 'opaque', text: source.excerpt(property) }];
    return [name, scanValue(property.value, source, depth)];
  });
  return { is: 'object', entries, text: source.excerpt(node) };
}

export function scanDecorators(
  decorators: readonly Decorator[] | undefined,
  source: SourceFile,
): ValueSyntax[] | undefined {
  return decorators?.length ? decorators.map(({ expression }) => scanValue(expression, source)) : undefined;
}

/** An enum's members, as constants in a namespace of the enum's name. */
export function scanEnumMembers(
  node: TSEnumDeclaration,
  namespace: string,
  source: SourceFile,
): ScannedValue[] {
  let base: ValueSyntax = 0;
  let offset = 0;
  return node.body.members.map(({ id, initializer }) => {
    if (initializer) [base, offset] = [scanEnumInitializer(initializer, source, 0), 0];
    const name = `${namespace}.${keyName(id, false)}`;
    let value = base;
    if (typeof base === 'number') value = base + offset;
    else if (offset > 0) value = { is: 'operation', operator: '+', operands: [base, offset], text: name };
    offset++;
    return { name, value };
  });
}

/** Arithmetic is readable only here, where TypeScript itself evaluates it: `Write = 1 << 1`. */
function scanEnumInitializer(node: Argument, source: SourceFile, depth: number): ValueSyntax {
  const scan = (operand: Argument): ValueSyntax => scanEnumInitializer(operand, source, depth + 1);
  const text = source.excerpt(node);
  if (depth < MAX_NESTING && node.type === 'BinaryExpression' && node.left.type !== 'PrivateIdentifier') {
    return { is: 'operation', operator: node.operator, operands: [scan(node.left), scan(node.right)], text };
  }
  if (depth < MAX_NESTING && node.type === 'UnaryExpression' && node.operator === '~') {
    return { is: 'operation', operator: '^', operands: [-1, scan(node.argument)], text };
  }
  return scanValue(node, source, depth);
}
