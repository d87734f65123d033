// The functions that may stand after `extends`: mixins and class factories.
import type {
  ArrowFunctionExpression,
  Class,
  Expression,
  Function as FunctionNode,
  Statement,
  TSFunctionType,
  TSType,
} from 'oxc-parser';
import { containsReturn, scanClass } from './classes.js';
import { nonEmpty, type ScannedFunction, type TypeSyntax, type ValueSyntax } from './file-scan.js';
import { pathOf, withoutCasts } from './names.js';
import { scanSignature } from './signatures.js';
import type { SourceFile } from './source-file.js';
import { scanType } from './type-syntax.js';
import { scanValue } from './value-syntax.js';

/** Of a function that is only declared, the signature is all that there is to read. */
export function scanDeclaredFunction(
  name: string,
  node: FunctionNode | TSFunctionType,
  source: SourceFile,
): ScannedFunction {
  return { ...scanSignature(name, node, source), name };
}

/** The types of what `new` gives for a value of that type. */
export function scanConstructed(type: TSType, source: SourceFile): TypeSyntax[] {
  const parts = (each: TSType): TSType[] =>
    each.type === 'TSIntersectionType'
      ? each.types.flatMap(parts)
      : each.type === 'TSParenthesizedType'
        ? parts(each.typeAnnotation)
        : [each];
  return parts(type).flatMap((part) => {
    const path = part.type === 'TSTypeQuery' && pathOf(part.exprName);
    if (path) return [{ path }];
    const members = part.type === 'TSTypeLiteral' ? part.members : [];
    const signature =
      part.type === 'TSConstructorType'
        ? part
        : members.findLast((each) => each.type === 'TSConstructSignatureDeclaration');
    const result = !signature?.typeParameters && signature?.returnType?.typeAnnotation;
    return result ? parts(result).map((each) => scanType(each, source)) : [];
  });
}

/** Undefined unless its only `return` is its last statement, and gives a class or hands one of its parameters on. */
export function scanFunction(
  name: string,
  node: FunctionNode | ArrowFunctionExpression,
  source: SourceFile,
): ScannedFunction | undefined {
  const { body } = node;
  if (!body || node.async || node.generator) return undefined;
  const statements: readonly Statement[] = body.type === 'BlockStatement' ? body.body : [];
  const last = statements.at(-1);
  const returned =
    body.type !== 'BlockStatement' ? body : last?.type === 'ReturnStatement' ? last.argument : undefined;
  if (!returned) return undefined;
  const made = classIn(withoutCasts(returned), statements);
  // Only a function that is named or typed like a mixin is taken for one that composes others.
  const composes =
    withoutCasts(returned).type === 'CallExpression' &&
    (Boolean(node.typeParameters) || /^(?:[A-Z]|with[A-Z])/.test(name));
  if ((!made && !composes) || statements.some((each) => each !== last && containsReturn(each)))
    return undefined;

  const locals = statements
    .flatMap((each) =>
      each.type === 'VariableDeclaration'
        ? each.declarations.map((declarator) => ({ ...declarator, kind: each.kind }))
        : [],
    )
    .flatMap(({ id, init, kind }): [string, ValueSyntax][] =>
      id.type === 'Identifier'
        ? [[id.name, init && kind === 'const' ? scanValue(init, source) : { is: 'opaque', text: id.name }]]
        : [],
    );
  return {
    ...scanDeclaredFunction(name, node as FunctionNode, source),
    makes: made && scanClass(made, name, (made.id ?? made).start, false, source),
    delegates: made ? undefined : scanValue(returned, source),
    locals: nonEmpty(locals),
  };
}

/** The class that an expression gives: itself, a local one by its name, or either passed through a call as NestJS's `mixin`. */
function classIn(node: Expression, statements: readonly Statement[], depth = 0): Class | undefined {
  if (node.type === 'ClassExpression') return node;
  if (node.type === 'CallExpression') {
    const [only, more] = node.arguments;
    return only && !more && only.type !== 'SpreadElement'
      ? classIn(withoutCasts(only), statements, depth)
      : undefined;
  }
  if (node.type !== 'Identifier' || depth > statements.length) return undefined;
  for (const statement of statements) {
    if (statement.type === 'ClassDeclaration' && statement.id?.name === node.name) return statement;
    if (statement.type !== 'VariableDeclaration' || statement.kind !== 'const') continue;
    const init = statement.declarations.find(
      ({ id }) => id.type === 'Identifier' && id.name === node.name,
    )?.init;
    if (init) return classIn(withoutCasts(init), statements, depth + 1);
  }
  return undefined;
}
