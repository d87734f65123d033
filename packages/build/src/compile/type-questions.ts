// Finds the places where TypeScript's output depends on types, which a compiler that sees one file cannot know.
import type { Class, Node, Program, TSModuleDeclaration } from 'oxc-parser';
import type { Dialect } from '#discovery';
import { parseCode } from '../code/parse.js';
import { declaredBy, dottedName, forEachChild } from '../code/scopes.js';
import { sourceLine } from '../code/source-mapping.js';
import { lineFinder } from '../code/syntax-fault.js';
import type { CompiledModule } from './compiled-module.js';
import { partsOfObjectType } from './type-table.js';

export interface TypeQuestion {
  readonly line: number;
  /** What a message calls the construct. */
  readonly subject: string;
  /** A wrong answer spoils only the metadata of a decorator, or the code itself. */
  readonly kind: 'metadata' | 'code';
  /** The name to look up in the file. Without one, only TypeScript can compile the construct. */
  readonly name?: string;
  /** The name of a `code` question is imported from there, as `name`. */
  readonly specifier?: string;
  /** The compiled code records the value of the name as metadata, which is right for an enum too. */
  readonly recordsValue?: boolean;
}

const DECLARES_MORE = /\b(?:namespace|module)\s+[\w$]+\s*[{.]|\bdeclare\s+const\s+enum\b/;

export function askAboutTypes(
  path: string,
  source: string,
  dialect: Dialect,
  module: Omit<CompiledModule, 'questions'>,
): TypeQuestion[] {
  const questions = module.memberUses.map(({ specifier, name, line }): TypeQuestion => {
    const subject = `the const enum ${name}`;
    const at = { line: sourceLine(module.map, line), subject, kind: 'code' } as const;
    return specifier === undefined ? { ...at, name } : { ...at, name, specifier };
  });
  const hasMetadata = dialect.emitsMetadata && dialect.legacyDecorators && source.includes('@');
  if (!hasMetadata && !DECLARES_MORE.test(source)) return questions;
  const { program } = parseCode(path, source);
  const lineAt = lineFinder(source);
  const values = new Set(module.imports.flatMap(({ bindings }) => bindings.map(([local]) => local)));
  return [
    ...questions,
    ...mergedNamespaces(program).map(({ start, name }): TypeQuestion => ({
      line: lineAt(start),
      subject: `the merged namespace ${name}`,
      kind: 'code',
    })),
    ...(hasMetadata ? recordedTypes(program) : []).map(({ node, name, isAlone }): TypeQuestion => {
      const subject = `the decorator metadata of the type ${source.slice(node.start, node.end).split(/[<\n]/)[0]}`;
      const recordsValue = isAlone && name !== undefined && values.has(name.split('.')[0]!);
      return {
        line: lineAt(node.start),
        subject,
        kind: 'metadata',
        ...(name !== undefined && { name, recordsValue }),
      };
    }),
  ];
}

function unexported(statement: Node): Node | null {
  return statement.type === 'ExportNamedDeclaration' ? statement.declaration : statement;
}

/** The parts of namespaces that may use a value which another part exports, without naming the namespace. */
function mergedNamespaces({ body }: Program): { start: number; name: string }[] {
  const parts = body.map(unexported).flatMap((node) => {
    const name = node?.type === 'TSModuleDeclaration' && !node.declare ? dottedName(node.id) : undefined;
    return name === undefined ? [] : { node: node!, name };
  });
  return parts
    .filter((part) => {
      const others = parts.filter(
        (each) => each !== part && each.name.split('.')[0] === part.name.split('.')[0],
      );
      const values = new Set(
        others.flatMap(({ node, name }) => [...name.split('.').slice(1), ...exportedValues(node)]),
      );
      return values.size > 0 && mentions((part.node as TSModuleDeclaration).body!, values);
    })
    .map(({ node, name }) => ({ start: node.start, name }));
}

/** The names of the values that a namespace exports, also from the namespaces inside it. */
function exportedValues(node: Node): string[] {
  const declared = node.type === 'ExportNamedDeclaration' ? node.declaration : undefined;
  const isNamed =
    declared?.type === 'TSEnumDeclaration' ||
    declared?.type === 'TSModuleDeclaration' ||
    declared?.type === 'TSImportEqualsDeclaration';
  const names = isNamed ? [dottedName(declared.id)?.split('.')[0] ?? ''] : declaredBy(declared);
  forEachChild(node, (child) => names.push(...exportedValues(child)));
  return names;
}

function mentions(node: Node, names: ReadonlySet<string>): boolean {
  let isFound = node.type === 'Identifier' && names.has(node.name);
  forEachChild(node, (child) => (isFound ||= mentions(child, names)));
  return isFound;
}

interface RecordedType {
  readonly node: Node;
  /** Undefined if looking the name up would not tell enough. */
  readonly name: string | undefined;
  /** It is the whole type, apart from `null` and `undefined`. */
  readonly isAlone: boolean;
}

/** The named types that `emitDecoratorMetadata` records, without the enums of the file that the transformer gets right. */
function recordedTypes(program: Program): RecordedType[] {
  const plainEnums = new Set(
    program.body
      .map(unexported)
      .flatMap((node) =>
        node?.type === 'TSEnumDeclaration' &&
        node.body.members.every(({ initializer }) => (initializer?.type ?? 'Literal') === 'Literal')
          ? node.id.name
          : [],
      ),
  );
  const found: RecordedType[] = [];
  const note = (type: Node | null | undefined, owners: readonly Node[], isAlone = true): void => {
    if (type?.type === 'TSTypeAnnotation' || type?.type === 'TSParenthesizedType')
      return note(type.typeAnnotation, owners, isAlone);
    if (type?.type === 'TSUnionType' || type?.type === 'TSIntersectionType') {
      const parts = type.types.filter((each) => !/^TS(?:Null|Undefined)Keyword$/.test(each.type));
      return parts.forEach((each) => note(each, owners, isAlone && parts.length === 1));
    }
    if (type?.type === 'TSConditionalType') return void found.push({ node: type, name: undefined, isAlone });
    const name = type?.type === 'TSTypeReference' ? dottedName(type.typeName) : undefined;
    if (name === undefined || (isAlone && plainEnums.has(name))) return;
    const parameter = owners
      .flatMap((owner) => (owner as Class).typeParameters?.params ?? [])
      .findLast((each) => each.name.name === name);
    const names = parameter ? (parameter.constraint ? partsOfObjectType(parameter.constraint) : []) : [name];
    for (const each of names ?? [undefined])
      found.push({ node: type!, name: each, isAlone: isAlone && !parameter });
  };
  const isDecorated = (node: Node): boolean => 'decorators' in node && (node.decorators?.length ?? 0) > 0;
  const visit = (node: Node): void => {
    forEachChild(node, visit);
    if (node.type !== 'ClassDeclaration') return;
    for (const member of node.body.body) {
      if (member.type !== 'MethodDefinition') {
        if (isDecorated(member) && 'typeAnnotation' in member) note(member.typeAnnotation, [node]);
        continue;
      }
      const { params, returnType } = member.value;
      if (![member.kind === 'constructor' ? node : member, ...params].some(isDecorated)) continue;
      for (const type of [...params.map(typeOfParameter), returnType]) note(type, [node, member.value]);
      // For a rest parameter TypeScript records the type of an element, and the transformer records `Array`.
      const rest = params.at(-1)?.type === 'RestElement' ? typeOfParameter(params.at(-1)!) : undefined;
      if (rest) found.push({ node: rest, name: undefined, isAlone: true });
    }
  };
  visit(program);
  return found;
}

function typeOfParameter(parameter: Node): Node | null | undefined {
  if (parameter.type === 'TSParameterProperty') return typeOfParameter(parameter.parameter);
  if (parameter.type === 'AssignmentPattern') return typeOfParameter(parameter.left);
  return (parameter as { typeAnnotation?: { typeAnnotation: Node } | null }).typeAnnotation?.typeAnnotation;
}
