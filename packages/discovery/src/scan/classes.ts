import type { Class, Function as FunctionNode, MethodDefinition } from 'oxc-parser';
import {
  flag,
  nonEmpty,
  type ScannedMember,
  type ScannedSignature,
  type ScannedType,
  type TypeSyntax,
} from './file-scan.js';
import { addField, addParameterProperty, findHandedOut, type Field } from './fields.js';
import { keyName, withoutCasts } from './names.js';
import { returnsPromise, ShapeBuilder } from './shape.js';
import { scanParameters, scanSignature } from './signatures.js';
import type { SourceFile } from './source-file.js';
import {
  inferType,
  scanAnnotatedType,
  scanHeritage,
  scanTypeArguments,
  scanTypeParameters,
} from './type-syntax.js';
import { scanDecorators, scanValue } from './value-syntax.js';

const MEMBER_KINDS = { method: 'method', constructor: 'method', get: 'getter', set: 'setter' } as const;

/** `at` is the offset of its name. In an `ambient` class no method has a body. */
export function scanClass(
  node: Class,
  name: string,
  at: number,
  ambient: boolean,
  source: SourceFile,
): ScannedType {
  const shape = new ShapeBuilder();
  const members: ScannedMember[] = [];
  const plainMembers: ScannedMember[] = [];
  const signatures: ScannedSignature[] = [];
  let constructor: MethodDefinition | undefined;

  for (const element of source.outline ? [] : node.body.body) {
    if (element.type === 'StaticBlock') continue;
    if (element.type === 'TSIndexSignature') {
      if (!element.static) shape.markOpen();
      continue;
    }
    const key = keyName(element.key, element.computed);
    const listed = element.static || element.key.type === 'PrivateIdentifier' ? undefined : key;
    if (!('kind' in element)) {
      if (listed !== undefined) addField(shape, listed, element);
      if (
        key !== undefined &&
        !element.static &&
        (listed === undefined || element.type === 'AccessorProperty')
      )
        shape.mark('concealed', key);
      if (element.decorators.length > 0)
        members.push({
          ...scanField(element, key, source),
          unassigned: flag(isUnassigned(element, key, node, source)),
        });
      else if (source.detailed) plainMembers.push(scanField(element, key, source));
    } else if (element.kind === 'constructor') {
      // Of several overloads, the implementation is the one that the container calls.
      if (!constructor || element.value.body) constructor = element;
    } else {
      const { value, kind } = element;
      if (listed !== undefined) {
        if (kind !== 'method') shape.addProperty(listed);
        else if (element.type === 'TSAbstractMethodDefinition') {
          signatures.push(scanSignature(listed, value, source));
          shape.mark('abstract', listed);
        } else if (value.body || ambient)
          shape.addMethod(listed, returnsPromise(value), element.accessibility === 'private');
      }
      if (element.decorators.length > 0 || value.params.some(({ decorators }) => decorators?.length)) {
        members.push(scanMethod(element, key, source));
      } else if (
        source.detailed &&
        (value.body || ambient || element.type === 'TSAbstractMethodDefinition')
      ) {
        plainMembers.push(scanMethod(element, key, source));
      }
    }
  }

  for (const parameter of constructor?.value.params ?? [])
    if (parameter.type === 'TSParameterProperty') addParameterProperty(shape, parameter);
  const functions = shape.marked('functionFields', 'computedFields');
  if (functions.size > 0) for (const field of findHandedOut(node, functions)) shape.mark('handedOut', field);
  const { line, column } = source.position(at);
  return {
    kind: 'class',
    name,
    line,
    column,
    typeParameters: scanTypeParameters(node.typeParameters, source),
    interfaces: nonEmpty(node.implements?.map((clause) => scanHeritage(clause, source))),
    shape: shape.build(),
    signatures: nonEmpty(signatures),
    abstract: flag(node.abstract),
    ambient: flag(ambient),
    superclass: node.superClass ? (scanValue(node.superClass, source) ?? undefined) : undefined,
    superArgs: scanTypeArguments(node.superTypeArguments, source),
    decorators: scanDecorators(node.decorators, source),
    parameters: constructor && scanParameters(constructor.value.params, source, true),
    privateConstructor: flag(constructor?.accessibility === 'private'),
    members: nonEmpty(members),
    plainMembers: nonEmpty(plainMembers),
  };
}

function isUnassigned(field: Field, name: string | undefined, owner: Class, { text }: SourceFile): boolean {
  if (field.value || field.decorators.length < 2 || name === undefined) return false;
  const uses = text.slice(owner.start, owner.end).split(`.${name}`).slice(1);
  return !uses.some((after) => /^\s*(?:\?\?|\|\|)?=(?!=)/.test(after));
}

function scanField(field: Field, name: string | undefined, source: SourceFile): ScannedMember {
  const { line, column } = source.position(Math.min(field.start, field.decorators[0]?.start ?? field.start));
  return {
    kind: 'field',
    name,
    line,
    column,
    static: flag(field.static),
    type:
      scanAnnotatedType(field.typeAnnotation, source) ??
      (field.value ? inferType(field.value, source) : undefined),
    optional: flag(field.optional),
    decorators: scanDecorators(field.decorators, source),
  };
}

function scanMethod(method: MethodDefinition, name: string | undefined, source: SourceFile): ScannedMember {
  const { value } = method;
  const { line, column } = source.position(
    Math.min(method.start, method.decorators[0]?.start ?? method.start),
  );
  return {
    kind: MEMBER_KINDS[method.kind],
    name,
    line,
    column,
    static: flag(method.static),
    async: flag(value.async && !value.generator),
    typeParameters: scanTypeParameters(value.typeParameters, source),
    parameters: nonEmpty(scanParameters(value.params, source, true)),
    type: scanAnnotatedType(value.returnType, source) ?? inferReturnType(value, source),
    decorators: scanDecorators(method.decorators, source),
  };
}

/** The X of a method whose only `return` is its last statement, `return new X()`. */
function inferReturnType({ body, generator }: FunctionNode, source: SourceFile): TypeSyntax | undefined {
  const last = body?.body.at(-1);
  if (generator || last?.type !== 'ReturnStatement' || !last.argument) return undefined;
  if (withoutCasts(last.argument).type !== 'NewExpression') return undefined;
  return body!.body.some((statement) => statement !== last && containsReturn(statement))
    ? undefined
    : inferType(last.argument, source);
}

export function containsReturn(node: unknown): boolean {
  if (typeof node !== 'object' || node === null) return false;
  const { type } = node as { type?: string };
  if (type === 'ReturnStatement') return true;
  // A `return` inside an expression or a declaration belongs to some other function.
  if (type?.endsWith('Expression') || type?.endsWith('Declaration')) return false;
  return Object.values(node).some(containsReturn);
}
