import type {
  AnnotatedMember,
  AnnotatedParameter,
  AnnotatedType,
  NamedType,
  TypeDeclaration,
  TypeRef,
} from '#model';
import { MAX_NESTING } from '../limits.js';
import {
  flag,
  nonEmpty,
  type ScannedMember,
  type ScannedParameter,
  type ScannedType,
  type ValueSyntax,
} from '../scan/file-scan.js';
import { isCall } from './annotation-identity.js';
import type { FileLinker } from './file-linker.js';
import { linkParameter } from './signatures.js';
import { textOfValue } from './source-text.js';
import type { Site } from './target.js';
import { withVariables, type TypeScope } from './type-scope.js';
import { namespaceOf } from './unit.js';

export function linkDeclaration(linker: FileLinker, type: ScannedType): TypeDeclaration {
  const { unit, types } = linker;
  const scope = withVariables({ unit, namespace: namespaceOf(type.name) }, type.typeParameters);
  const typeParameters = type.typeParameters?.map(({ name }) => types.link(scope, { path: [name] }).type);
  const interfaces = type.interfaces?.map((each) => types.link(scope, each).type);
  if (type.kind === 'class') return linkClass(linker, scope, type, typeParameters, interfaces);

  const target = type.kind === 'alias' ? types.aliasTarget(unit, type) : undefined;
  return {
    kind: type.kind,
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
  } satisfies NamedType;
}

function linkClass(
  linker: FileLinker,
  scope: TypeScope,
  type: ScannedType,
  typeParameters: TypeRef[] | undefined,
  interfaces: TypeRef[] | undefined,
): AnnotatedType {
  const { unit } = linker;
  const base = type.superclass === undefined ? undefined : linkSuperclass(linker, scope, type);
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
    superclass: base?.type,
    interfaces,
    shape: base?.mixin ? { ...type.shape, open: true } : type.shape,
    annotations,
    parameters: type.parameters && linkParameters(linker, scope, type.parameters),
    privateConstructor: type.privateConstructor,
    members,
    decorators: linker.decorators(scope, type.decorators),
    hasOtherDecorators: flag(linker.otherDecorators > otherDecorators),
    plainMembers: nonEmpty(plain.sort((a, b) => a.line! - b.line! || a.column! - b.column!)),
  };
}

function linkSuperclass(
  { names, types }: FileLinker,
  scope: TypeScope,
  { superclass, superArgs }: ScannedType,
): { type: TypeRef | undefined; mixin: boolean } {
  let site: Site = scope;
  let value: ValueSyntax | undefined = superclass;
  names.units.startExpression();
  // Each round unwraps one mixin: `Timestamped(Named(Base))`, or a constant that holds such a call.
  for (let round = 0; value !== undefined && round < MAX_NESTING; round++) {
    const mixin = round > 0;
    const target = names.resolveValue(site, value);
    if (target.kind === 'missing') return { type: { id: textOfValue(value), invalid: target.reason }, mixin };
    if (target.kind !== 'value' || !isCall(target.value)) {
      const type = types.linkClass(scope, target, mixin ? [] : (superArgs ?? []));
      return { type, mixin: mixin || !type };
    }
    site = target.site;
    value = target.value.args?.[0];
  }
  return { type: undefined, mixin: true };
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

/** Adds the member to `annotated` or, in a detailed model, to `plain`. */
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
  if (annotations.length === 0 && !isDecorated && !linker.detailed) return;
  const parameters = member.parameters && linkParameters(linker, scope, member.parameters);
  const isPlain = annotations.length === 0 && !(isDecorated && parameters?.some((each) => each.annotations));
  if (isPlain && (!linker.detailed || name === undefined)) return;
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
    annotations,
    decorators: linker.decorators(scope, member.decorators),
    parameters,
  });
}
