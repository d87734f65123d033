import type {
  Expression,
  Node,
  TSLiteral,
  TSType,
  TSTypeAnnotation,
  TSTypeLiteral,
  TSTypeParameterDeclaration,
  TSTypeParameterInstantiation,
} from 'oxc-parser';
import { MAX_NESTING } from '../limits.js';
import { flag, nonEmpty, type Operator, type ScannedTypeParameter, type TypeSyntax } from './file-scan.js';
import { keyName, pathOf } from './names.js';
import type { SourceFile } from './source-file.js';

const KEYWORDS: Partial<Record<Node['type'], string>> = {
  TSAnyKeyword: 'unknown',
  TSUnknownKeyword: 'unknown',
  TSStringKeyword: 'string',
  TSNumberKeyword: 'number',
  TSBooleanKeyword: 'boolean',
  TSBigIntKeyword: 'bigint',
  TSSymbolKeyword: 'symbol',
  TSObjectKeyword: 'object',
  TSVoidKeyword: 'void',
  TSNeverKeyword: 'never',
  TSNullKeyword: 'null',
  TSUndefinedKeyword: 'undefined',
};

const FORMS: Partial<Record<Node['type'], string>> = {
  TSUnionType: 'a union',
  TSIntersectionType: 'an intersection',
  TSFunctionType: 'a function type',
  TSConstructorType: 'a constructor type',
  TSConditionalType: 'a conditional type',
  TSMappedType: 'a mapped type',
  TSIndexedAccessType: 'an indexed access type',
  TSTemplateLiteralType: 'a template literal type',
  TSThisType: 'the type of `this`',
};

export function scanType(node: TSType, source: SourceFile, depth = 0): TypeSyntax {
  if (depth > MAX_NESTING) return { is: 'too-deep', text: source.excerpt(node) };
  switch (node.type) {
    case 'TSTypeReference': {
      const path = pathOf(node.typeName);
      if (path) return { path, args: scanTypeArguments(node.typeArguments, source, depth) };
      break;
    }
    case 'TSImportType': {
      const path = [source.importUnnamed(node.source.value, '*')];
      if (node.qualifier) path.push(...pathOf(node.qualifier)!);
      return { path, args: scanTypeArguments(node.typeArguments, source, depth) };
    }
    case 'TSArrayType':
      return { is: 'array', of: scanType(node.elementType, source, depth + 1) };
    case 'TSTypeOperator':
      if (node.operator === 'readonly') return scanType(node.typeAnnotation, source, depth);
      break;
    case 'TSTypePredicate':
      return node.asserts ? 'void' : 'boolean';
    case 'TSLiteralType': {
      const id = literalId(node.literal);
      if (id !== undefined) return id;
      break;
    }
    case 'TSUnionType': {
      const present = node.types.filter(
        ({ type }) => type !== 'TSUndefinedKeyword' && type !== 'TSNullKeyword',
      );
      if (present.length !== 1) break;
      const of = scanType(present[0]!, source, depth + 1);
      const nullable = flag(!node.types.some(({ type }) => type === 'TSUndefinedKeyword'));
      return node.types.length === 1 ? of : { is: 'optional', of, text: source.excerpt(node), nullable };
    }
    case 'TSTypeQuery': {
      const { exprName } = node;
      const path =
        exprName.type === 'TSImportType'
          ? [source.importUnnamed(exprName.source.value, '*'), ...(pathOf(exprName.qualifier ?? node) ?? [])]
          : pathOf(exprName);
      if (path && !node.typeArguments) return { is: 'typeof', path, text: source.excerpt(node) };
      break;
    }
    case 'TSTupleType': {
      const items = node.elementTypes.map((item) =>
        scanType((item.type === 'TSNamedTupleMember' ? item.elementType : item) as TSType, source, depth + 1),
      );
      return { is: 'tuple', items, text: source.excerpt(node) };
    }
    case 'TSTypeLiteral':
      return scanObjectType(node, source, depth);
  }
  const keyword = KEYWORDS[node.type];
  if (keyword !== undefined) return keyword;
  const [operator, operands] = operationOf(node) ?? [];
  return {
    is: 'unsupported',
    form: FORMS[node.type] ?? 'a computed type',
    text: source.excerpt(node),
    operator,
    operands: operands?.map((operand) => scanType(operand, source, depth + 1)),
  };
}

function operationOf(node: TSType): [Operator, readonly TSType[]] | undefined {
  switch (node.type) {
    case 'TSUnionType':
    case 'TSIntersectionType':
      // A longer one is a generated table.
      return node.types.length > MAX_NESTING
        ? undefined
        : [node.type === 'TSUnionType' ? '|' : '&', node.types];
    case 'TSTypeOperator':
      return node.operator === 'keyof' ? ['keyof', [node.typeAnnotation]] : undefined;
    case 'TSIndexedAccessType':
      return ['[]', [node.objectType, node.indexType]];
    case 'TSConstructorType':
      return ['new', [node.returnType.typeAnnotation]];
    default:
      return undefined;
  }
}

function scanObjectType(node: TSTypeLiteral, source: SourceFile, depth: number): TypeSyntax {
  const made = node.members.find((member) => member.type === 'TSConstructSignatureDeclaration')?.returnType;
  const required = node.members.flatMap((member) =>
    'key' in member && !member.optional ? (keyName(member.key, member.computed) ?? []) : [],
  );
  return {
    is: 'object',
    entries: source.outline ? undefined : scanEntries(node, source, depth),
    required: nonEmpty(required),
    makes: made ? scanType(made.typeAnnotation, source, depth + 1) : undefined,
    text: source.excerpt(node),
  };
}

/** The members of an object type, if it could be those of a qualifier. */
function scanEntries(
  node: TSTypeLiteral,
  source: SourceFile,
  depth: number,
): [string, TypeSyntax][] | undefined {
  const entries: [string, TypeSyntax][] = [];
  for (const member of node.members) {
    if (member.type !== 'TSPropertySignature' || !member.typeAnnotation) return undefined;
    const name = keyName(member.key, member.computed);
    if (name === undefined) return undefined;
    entries.push([name, scanType(member.typeAnnotation.typeAnnotation, source, depth + 1)]);
  }
  return entries;
}

function literalId(literal: TSLiteral): string | undefined {
  if (literal.type === 'UnaryExpression') {
    const operand =
      literal.argument.type === 'Literal' ? literalId(literal.argument as TSLiteral) : undefined;
    return operand && literal.operator === '-' && operand !== '0' ? `-${operand}` : operand;
  }
  if (literal.type === 'TemplateLiteral') {
    return literal.expressions.length === 0 ? JSON.stringify(literal.quasis[0]!.value.cooked) : undefined;
  }
  if ('bigint' in literal) return `${literal.bigint}n`;
  return typeof literal.value === 'string' ? JSON.stringify(literal.value) : String(literal.value);
}

export function scanAnnotatedType(
  annotation: TSTypeAnnotation | null | undefined,
  source: SourceFile,
): TypeSyntax | undefined {
  return annotation ? scanType(annotation.typeAnnotation, source) : undefined;
}

export function scanTypeArguments(
  node: TSTypeParameterInstantiation | null | undefined,
  source: SourceFile,
  depth = 0,
): TypeSyntax[] | undefined {
  return node?.params.map((argument) => scanType(argument, source, depth + 1));
}

export function scanTypeParameters(
  node: TSTypeParameterDeclaration | null | undefined,
  source: SourceFile,
): ScannedTypeParameter[] | undefined {
  return node?.params.map((parameter) => ({
    name: parameter.name.name,
    constraint: parameter.constraint ? scanType(parameter.constraint, source) : undefined,
    default: parameter.default ? scanType(parameter.default, source) : undefined,
  }));
}

/** An entry of `implements`, or of an interface's `extends`. */
export function scanHeritage(
  node: { expression: Expression; typeArguments: TSTypeParameterInstantiation | null },
  source: SourceFile,
): TypeSyntax {
  const path = pathOf(node.expression);
  if (!path) return { is: 'unsupported', form: 'an expression', text: source.excerpt(node.expression) };
  return { path, args: scanTypeArguments(node.typeArguments, source) };
}

/** The type of an initializer, where it takes no type checker to see it. */
export function inferType(node: Expression, source: SourceFile): TypeSyntax | undefined {
  switch (node.type) {
    case 'NewExpression': {
      const path = pathOf(node.callee);
      // Empty type arguments take their defaults; with values to infer them from, they are unknown.
      const args =
        scanTypeArguments(node.typeArguments, source) ?? (node.arguments.length > 0 ? undefined : []);
      return path && { is: 'new', path, args };
    }
    case 'TSAsExpression':
    case 'TSTypeAssertion': {
      const type = node.typeAnnotation;
      const isConst = type.type === 'TSTypeReference' && pathOf(type.typeName)?.[0] === 'const';
      return isConst ? inferType(node.expression, source) : scanType(type, source);
    }
    case 'TSSatisfiesExpression':
    case 'TSNonNullExpression':
      return inferType(node.expression, source);
    case 'TemplateLiteral':
      return 'string';
    case 'UnaryExpression':
      return node.operator === '-' && node.argument.type === 'Literal'
        ? inferType(node.argument, source)
        : undefined;
    case 'Literal':
      if ('regex' in node) return { path: ['RegExp'] };
      if ('bigint' in node) return 'bigint';
      return node.value === null ? undefined : typeof node.value;
    default:
      return undefined;
  }
}

/** Whether every value of the type is a primitive. A branded one, `string & { brand: 'Id' }`, is. */
export function isPrimitive(node: TSType): boolean {
  if (node.type === 'TSUnionType') return node.types.every(isPrimitive);
  if (node.type === 'TSIntersectionType') return node.types.some(isPrimitive);
  if (node.type === 'TSLiteralType' || node.type === 'TSTemplateLiteralType') return true;
  const keyword = KEYWORDS[node.type];
  return keyword !== undefined && keyword !== 'unknown' && keyword !== 'object';
}
