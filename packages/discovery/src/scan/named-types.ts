import type { TSInterfaceDeclaration, TSSignature, TSTypeAliasDeclaration } from 'oxc-parser';
import { flag, nonEmpty, type ScannedSignature, type ScannedType, type TypeSyntax } from './file-scan.js';
import { keyName } from './names.js';
import { returnsPromise, ShapeBuilder } from './shape.js';
import { scanSignature } from './signatures.js';
import type { SourceFile } from './source-file.js';
import { isPrimitive, scanHeritage, scanType, scanTypeParameters } from './type-syntax.js';

export function scanInterface(node: TSInterfaceDeclaration, name: string, source: SourceFile): ScannedType {
  const shape = new ShapeBuilder();
  const members = node.body.body;
  const signatures = source.outline ? [] : scanMembers(members, shape, source);
  const { line, column } = source.position(node.id.start);
  const type: ScannedType = {
    kind: 'interface',
    name,
    line,
    column,
    typeParameters: scanTypeParameters(node.typeParameters, source),
    interfaces: nonEmpty(node.extends.map((clause) => scanHeritage(clause, source))),
    shape: shape.build(),
    signatures: nonEmpty(signatures),
    record: flag(node.extends.length === 0 && isRecord(members)),
  };
  return source.outline ? withSignaturesOnDemand(type, members, source) : type;
}

function isRecord(members: readonly TSSignature[]): boolean {
  return members.length > 0 && members.every(({ type }) => type === 'TSIndexSignature');
}

/** A package's interface may have thousands of overloads, which matter only if it serves as a factory. */
function withSignaturesOnDemand(
  type: ScannedType,
  members: readonly TSSignature[],
  source: SourceFile,
): ScannedType {
  const callable = flag(members.some((member) => member.type === 'TSCallSignatureDeclaration'));
  const get = (): ScannedSignature[] => scanMembers(members, new ShapeBuilder(), source);
  return Object.defineProperty({ ...type, callable }, 'signatures', { get, enumerable: false });
}

export function scanAlias(node: TSTypeAliasDeclaration, name: string, source: SourceFile): ScannedType {
  const type = node.typeAnnotation;
  const primitive = isPrimitive(type);
  const shape = new ShapeBuilder();
  const signatures: ScannedSignature[] = [];
  const parts: TypeSyntax[] = [];
  for (const part of primitive ? [] : type.type === 'TSIntersectionType' ? type.types : [type]) {
    if (part.type === 'TSTypeLiteral') signatures.push(...scanMembers(part.members, shape, source));
    else if (part.type === 'TSFunctionType') signatures.push(scanSignature(undefined, part, source));
    else {
      shape.markOpen();
      if (part !== type) parts.push(scanType(part, source));
    }
  }
  const { line, column } = source.position(node.id.start);
  return {
    kind: 'alias',
    name,
    line,
    column,
    typeParameters: scanTypeParameters(node.typeParameters, source),
    shape: shape.build(),
    signatures: nonEmpty(signatures),
    primitive: flag(primitive),
    record: flag(type.type === 'TSTypeLiteral' && isRecord(type.members)),
    aliased: scanType(type, source),
    parts: nonEmpty(parts),
  };
}

function scanMembers(
  members: readonly TSSignature[],
  shape: ShapeBuilder,
  source: SourceFile,
): ScannedSignature[] {
  const signatures: ScannedSignature[] = [];
  for (const member of members) {
    if (member.type === 'TSIndexSignature') shape.markOpen();
    if (member.type === 'TSCallSignatureDeclaration')
      signatures.push(scanSignature(undefined, member, source));
    if (member.type !== 'TSMethodSignature' && member.type !== 'TSPropertySignature') continue;
    const name = keyName(member.key, member.computed);
    if (name === undefined) continue;
    if (member.type === 'TSMethodSignature' && member.kind === 'method') {
      shape.addMethod(name, returnsPromise(member), false);
      signatures.push(scanSignature(name, member, source));
      continue;
    }
    shape.addProperty(name);
    const type = member.type === 'TSPropertySignature' ? member.typeAnnotation?.typeAnnotation : undefined;
    if (type?.type === 'TSFunctionType') signatures.push(scanSignature(name, type, source));
  }
  return signatures;
}

/** Declaration merging: several interfaces, or a class and interfaces, or several enums of one name. */
export function mergeTypes(earlier: ScannedType, later: ScannedType, outline: boolean): ScannedType {
  const [main, other] = later.kind === 'class' ? [later, earlier] : [earlier, later];
  const shape = new ShapeBuilder();
  shape.addAll(main.shape);
  shape.addAll(other.shape);
  // An interface is merged into a class to describe members that a mixin adds at run time.
  if (main.kind === 'class') shape.markOpen();
  return {
    ...main,
    interfaces: nonEmpty([...(main.interfaces ?? []), ...(other.interfaces ?? [])]),
    shape: shape.build(),
    record: main.record && other.record,
    callable: main.callable ?? other.callable,
    signatures:
      outline && main.kind === 'class'
        ? undefined
        : nonEmpty([...(main.signatures ?? []), ...(other.signatures ?? [])]),
  };
}
