import {
  Annotations,
  findAnnotation,
  simpleName,
  typeId,
  UNKNOWN,
  type AnnotatedMember,
  type AnnotatedParameter,
  type AnnotatedType,
  type NamedType,
  type TypeDeclaration,
  type TypeId,
  type TypeRef,
} from '#model';
import { isForeignInjection } from '#resolution';
import {
  flag,
  nonEmpty,
  type ScannedMember,
  type ScannedParameter,
  type ScannedType,
  type TypeSyntax,
} from '../scan/file-scan.js';
import { implied, linkBase, type Base } from './base-classes.js';
import type { FileLinker } from './file-linker.js';
import { linkParameter } from './signatures.js';
import { isName, withVariables, type TypeScope } from './type-scope.js';
import { siteOf, type Unit } from './unit.js';

/** Of the language's own types, these only reshape another, and say nothing of what a type is. */
const UTILITY_TYPES = new Set([
  'Omit',
  'Pick',
  'Partial',
  'Required',
  'Record',
  'NonNullable',
  'Exclude',
  'Extract',
]);
/** Node's own classes show their superclasses at run time, so those count as named. Nearly all are emitters. */
const EMITTER = 'events:/#EventEmitter';

function scopeOf(unit: Unit, type: ScannedType): TypeScope {
  return withVariables(siteOf(unit, type), type.typeParameters);
}

function linkTypeParameters(
  { types }: FileLinker,
  scope: TypeScope,
  type: ScannedType,
): TypeRef[] | undefined {
  return type.typeParameters?.map(({ name }) => types.link(scope, { path: [name] }).type);
}

/** Supertypes that no clause of the app's own names. One that cannot be linked is of no concern. */
function linkImplied(
  { types }: FileLinker,
  scope: TypeScope,
  supertypes: readonly TypeSyntax[] = [],
): TypeRef[] {
  return supertypes
    .filter(isName)
    .map((each) => types.link(scope, each).type)
    .filter(({ id, invalid }) => invalid === undefined && !UTILITY_TYPES.has(id))
    .map(implied);
}

/** A declaration of an installed package, or one in a `declare` block: only what it is, and not what it has. */
export function linkOutline(linker: FileLinker, type: ScannedType, id: TypeId): NamedType {
  const { unit, types } = linker;
  const scope = scopeOf(unit, type);
  const target = type.kind === 'alias' && unit.library ? types.aliasTarget(unit, type) : undefined;
  const base = linkBase(linker, scope, type, () => UNKNOWN).superclass;
  const isOfNode = unit.library && unit.context.pathInPackage === '';
  const superclass =
    !base || base.invalid !== undefined ? [] : [isOfNode && base.id !== EMITTER ? base : implied(base)];
  const named = target || type.aliased === undefined ? [] : (type.parts ?? [type.aliased]);
  // An alias of a global, such as `string`, is no subtype of it.
  const above = linkImplied(linker, scope, named).filter((each) => each.variable ?? each.id.includes('#'));
  return {
    kind: type.kind === 'class' ? 'interface' : type.kind,
    id,
    name: simpleName(id),
    typeParameters: linkTypeParameters(linker, scope, type),
    interfaces: nonEmpty([...superclass, ...linkImplied(linker, scope, type.interfaces), ...above]),
    target,
    callable:
      type.callable ?? flag(type.kind === 'alias' && type.signatures?.some(({ name }) => name === undefined)),
  };
}

/** The type, and before it the classes that its mixins make. */
export function linkDeclaration(linker: FileLinker, type: ScannedType): TypeDeclaration[] {
  const { unit, types } = linker;
  const scope = scopeOf(unit, type);
  const typeParameters = linkTypeParameters(linker, scope, type);
  const interfaces = type.interfaces?.map((each) => types.link(scope, each).type);
  if (type.kind !== 'class')
    return [
      linkNamedType(
        linker,
        type,
        typeParameters,
        interfaces ?? nonEmpty(linkImplied(linker, scope, type.parts)),
      ),
    ];

  const layers: AnnotatedType[] = [];
  const base = linkBase(linker, scope, type, (inner, made, above) => {
    const { package: owner, pathInPackage } = unit.context;
    const id = typeId(owner, `${pathInPackage}/${type.name}/${layers.length}`, made.name);
    // Its type arguments may be the parameters of the class that it is made for.
    layers.push({ ...linkLayer(linker.forUnit(inner.unit), inner, made, above), id, typeParameters });
    return { id, args: typeParameters };
  });
  return [...layers, linkClass(linker, scope, type, typeParameters, interfaces, base)];
}

function linkLayer(linker: FileLinker, scope: TypeScope, made: ScannedType, base: Base): AnnotatedType {
  const linked = linkClass(
    linker,
    scope,
    made,
    undefined,
    nonEmpty(linkImplied(linker, scope, made.interfaces)),
    base,
  );
  const forwards = linked.parameters?.at(-1)?.rest;
  // An optional parameter of a form that cannot be injected keeps its default.
  const own = linked.parameters
    ?.filter(({ rest }) => !rest)
    .map((each) => (each.optional && each.type?.invalid !== undefined ? { ...each, type: undefined } : each));
  return {
    ...linked,
    mixin: true,
    abstract: true,
    exportedAs: false,
    parameters: forwards ? nonEmpty(own) : own,
    forwards: flag(forwards && own!.length > 0),
  };
}

function linkNamedType(
  linker: FileLinker,
  type: ScannedType,
  typeParameters: TypeRef[] | undefined,
  interfaces: readonly TypeRef[] | undefined,
): NamedType {
  const { unit, types } = linker;
  const target = type.kind === 'alias' ? types.aliasTarget(unit, type) : undefined;
  return {
    kind: type.kind as NamedType['kind'],
    id: unit.idOf(type.name),
    name: type.name,
    file: unit.file,
    line: type.line,
    column: type.column,
    typeParameters,
    interfaces,
    shape: target ? undefined : type.shape,
    target,
    callable: flag(type.signatures?.some(({ name }) => name === undefined)),
    primitive: target ? undefined : flag(type.primitive),
  };
}

function linkClass(
  linker: FileLinker,
  scope: TypeScope,
  type: ScannedType,
  typeParameters: TypeRef[] | undefined,
  interfaces: readonly TypeRef[] | undefined,
  base: Base,
): AnnotatedType {
  const { unit } = linker;
  const otherDecorators = linker.otherDecorators;
  let annotations = nonEmpty(linker.annotations(scope, type.decorators, type));
  const annotated: AnnotatedMember[] = [];
  const plain: AnnotatedMember[] = [];
  for (const member of type.members ?? []) linkMember(linker, scope, member, annotated, plain);
  for (const member of type.plainMembers ?? []) linkMember(linker, scope, member, annotated, plain);
  let members = nonEmpty(annotated);
  if (scope.namespace && (annotations || members)) {
    const message = `${type.name} has Sinter's annotations, but is inside a namespace. Move it to the top level of a module, and export it.`;
    linker.report('class-in-namespace', message, type);
    // Otherwise it would be reported again, as a bean that is not exported.
    annotations = members = undefined;
  }
  // A bean is constructed anew before it gets stored state.
  const shape = annotations && type.shape?.initial ? { ...type.shape, initial: undefined } : type.shape;
  return {
    kind: 'class',
    id: unit.idOf(type.name),
    name: type.name,
    file: unit.file,
    line: type.line,
    column: type.column,
    exportedAs: type.ambient ? false : unit.exportedAs(type.name),
    abstract: type.abstract,
    typeParameters,
    superclass: base.superclass,
    mixedWith: base.mixedWith,
    unreadBase: base.unreadBase,
    interfaces,
    shape: base.open ? { ...shape, open: true } : shape,
    annotations,
    parameters: type.parameters && linkParameters(linker, scope, type.parameters),
    privateConstructor: type.privateConstructor,
    members,
    decorators:
      linker.otherDecorators > otherDecorators
        ? linker.decorators(scope, type.decorators, linker.detailed)
        : undefined,
    hasOtherDecorators: flag(linker.otherDecorators > otherDecorators),
    plainMembers: nonEmpty(plain.sort((a, b) => a.line! - b.line! || a.column! - b.column!)),
  };
}

function linkParameters(
  linker: FileLinker,
  scope: TypeScope,
  parameters: readonly ScannedParameter[],
): AnnotatedParameter[] {
  return parameters.map((parameter) => {
    const { decorators } = parameter;
    const linked = linkParameter(
      linker.types,
      scope,
      parameter,
      decorators && linker.annotations(scope, decorators, parameter),
    );
    const foreign = linker.decorators(scope, decorators);
    return foreign ? { ...linked, decorators: foreign } : linked;
  });
}

/** Adds the member to `annotated` or to `plain`. */
function linkMember(
  linker: FileLinker,
  outer: TypeScope,
  member: ScannedMember,
  annotated: AnnotatedMember[],
  plain: AnnotatedMember[],
): void {
  const { kind, name, line, column } = member;
  const scope = withVariables(outer, member.typeParameters);
  const annotations = linker.annotations(scope, member.decorators, member);
  const isDecorated = member.parameters?.some(({ decorators }) => decorators);
  const parameters =
    member.parameters && (annotations.length > 0 || isDecorated || linker.detailed)
      ? linkParameters(linker, scope, member.parameters)
      : undefined;
  const isPlain = annotations.length === 0 && !(isDecorated && parameters?.some((each) => each.annotations));
  if (isPlain && name === undefined) return;
  const decorators =
    isPlain && !linker.detailed ? linker.decorators(scope, member.decorators, false) : undefined;
  // Of a plain member, only a field that another container would inject is read in full.
  if (isPlain && !linker.detailed && !(kind === 'field' && decorators?.some(isForeignInjection))) {
    if (decorators)
      plain.push({ kind, name: name!, line, column, static: member.static, annotations, decorators });
    return;
  }
  if (name === undefined) {
    const message =
      "A member with Sinter's annotations has a computed name, which cannot be read from source. Give it a plain name.";
    linker.report('computed-member', message, member);
    return;
  }

  const { types } = linker;
  const result =
    kind === 'method' && member.type !== undefined ? types.linkResult(scope, member.type) : undefined;
  const linked = result ?? (member.type === undefined ? undefined : types.link(scope, member.type));
  if (linked?.annotations) annotations.push(...linked.annotations);
  (isPlain ? plain : annotated).push({
    kind,
    name,
    line,
    column,
    static: member.static,
    async: flag(member.async ?? result?.promised),
    type: linked?.type,
    optional: flag(member.optional ?? linked?.optional),
    nullable: member.optional ? undefined : linked?.nullable,
    unassigned: findAnnotation(annotations, Annotations.Produces) && member.unassigned,
    annotations,
    decorators: linker.decorators(scope, member.decorators),
    parameters,
  });
}
