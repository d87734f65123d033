// What a class's fields say about its instances.
import type {
  AccessorProperty,
  Class,
  Expression,
  PropertyDefinition,
  TSParameterProperty,
} from 'oxc-parser';
import { keyName, withoutCasts } from './names.js';
import { returnsPromise, type ShapeBuilder } from './shape.js';

export type Field = PropertyDefinition | AccessorProperty;

const FUNCTIONS: ReadonlySet<string> = new Set(['ArrowFunctionExpression', 'FunctionExpression']);
const NO_FUNCTIONS = /Literal$|^(?:Array|Object|New|Unary|Binary|Class)Expression$/;

export function addField(shape: ShapeBuilder, name: string, field: Field): void {
  const value = field.value && withoutCasts(field.value);
  const declared = field.typeAnnotation?.typeAnnotation;
  const isPrivate = field.accessibility === 'private';
  const isAsync =
    (declared?.type === 'TSFunctionType' && returnsPromise(declared)) ||
    (value !== null && isAsyncValue(value));
  const isFunction = value !== null && FUNCTIONS.has(value.type);
  if (isFunction || declared?.type === 'TSFunctionType') shape.mark('functionFields', name);
  if (isFunction) return shape.addMethod(name, isAsync, isPrivate);
  shape.addProperty(name);
  if (value && !field.optional) shape.addInitial(name, jsonOf(value));
  if (value && NO_FUNCTIONS.test(value.type)) return;
  if (isPrivate) shape.mark('private', name);
  if (isAsync) shape.mark('async', name);
  if (field.decorators.length > 0 && (value ?? declared?.type === 'TSFunctionType'))
    shape.mark('computedFields', name);
}

export function addParameterProperty(shape: ShapeBuilder, { parameter }: TSParameterProperty): void {
  const binding = parameter.type === 'AssignmentPattern' ? parameter.left : parameter;
  if (binding.type !== 'Identifier') return;
  shape.addProperty(binding.name);
  if (!binding.optional)
    shape.addInitial(
      binding.name,
      parameter.type === 'AssignmentPattern' ? jsonOf(withoutCasts(parameter.right)) : undefined,
    );
}

/** A literal, `[]` or `{}`, as JSON. */
function jsonOf(node: Expression): string | undefined {
  if (node.type === 'ArrayExpression') return node.elements.length === 0 ? '[]' : undefined;
  if (node.type === 'ObjectExpression') return node.properties.length === 0 ? '{}' : undefined;
  const isNegative = node.type === 'UnaryExpression' && node.operator === '-';
  const literal = isNegative ? node.argument : node;
  if (literal.type !== 'Literal' || 'regex' in literal || 'bigint' in literal) return undefined;
  if (typeof literal.value !== 'number') return isNegative ? undefined : JSON.stringify(literal.value);
  return Number.isFinite(literal.value) ? `${isNegative ? '-' : ''}${literal.value}` : undefined;
}

/** A wrapper of an async function, such as `memoize(async () => {})`, is taken to be async too. */
function isAsyncValue(node: Expression): boolean {
  if (node.type === 'ArrowFunctionExpression' || node.type === 'FunctionExpression')
    return returnsPromise(node);
  return (
    node.type === 'CallExpression' &&
    node.arguments.some((each) => each.type !== 'SpreadElement' && isAsyncValue(withoutCasts(each)))
  );
}

/** The function fields whose value the constructor, or a field's initializer, passes on instead of calling it. */
export function findHandedOut({ body }: Class, fields: ReadonlySet<string>): Set<string> {
  const found = new Set<string>();
  const fieldIn = (node: Expression): string | undefined => {
    const name =
      node.type === 'MemberExpression' && node.object.type === 'ThisExpression'
        ? keyName(node.property, node.computed)
        : undefined;
    return name !== undefined && fields.has(name) ? name : undefined;
  };
  const pending: unknown[] = body.body.map((element) => {
    if (element.type === 'MethodDefinition')
      return element.kind === 'constructor' ? element.value.body : undefined;
    return element.type === 'PropertyDefinition' && !element.static ? element.value : undefined;
  });
  for (const item of pending) {
    if (typeof item !== 'object' || item === null) continue;
    const node = item as Expression;
    const name = fieldIn(node);
    if (name !== undefined) found.add(name);
    // What a nested function reads, it mostly reads later.
    else if (
      FUNCTIONS.has(node.type) ||
      (node.type === 'AssignmentExpression' && fieldIn(node.left as Expression))
    )
      continue;
    else if (node.type === 'CallExpression' && fieldIn(node.callee)) pending.push(node.arguments);
    else for (const child of Object.values(node)) pending.push(child);
  }
  return found;
}
