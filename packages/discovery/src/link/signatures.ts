import type { AnnotatedParameter, AnnotationRef, Signature } from '#model';
import { flag, nonEmpty, type ScannedParameter, type TypeSyntax } from '../scan/file-scan.js';
import type { Names } from './names.js';
import type { Target } from './target.js';
import { enter, isName, unalias, withVariables, type TypeScope } from './type-scope.js';
import type { TypeLinker } from './types.js';

export function linkParameter(
  types: TypeLinker,
  scope: TypeScope,
  { name, line, column, type, optional, rest }: ScannedParameter,
  decorators: readonly AnnotationRef[] | undefined,
): AnnotatedParameter {
  const linked = type === undefined ? undefined : types.link(scope, type);
  return {
    name,
    line,
    column,
    type: rest
      ? {
          id: `...${name}`,
          invalid:
            'A rest parameter cannot be injected. List the parameters one by one, or inject an Instance<T>.',
        }
      : linked?.type,
    optional: flag(optional ?? linked?.optional),
    nullable: optional ? undefined : linked?.nullable,
    rest,
    annotations: linked?.annotations ? [...(decorators ?? []), ...linked.annotations] : nonEmpty(decorators),
  };
}

/** Every way to call a factory type, with its type arguments substituted. */
export function linkSignatures(
  names: Names,
  types: TypeLinker,
  from: TypeScope,
  factory: TypeSyntax,
): Signature[] {
  const signatures: Signature[] = [];
  const seen = new Set<object>();

  function visitSyntax(scope: TypeScope, syntax: TypeSyntax): void {
    if (!isName(syntax)) return;
    if (syntax.path.length === 1 && scope.bindings?.has(syntax.path[0]!)) {
      const [bound, at] = unalias(names, scope, syntax);
      if (bound !== syntax && isName(bound)) visit(at, names.resolve(at, bound.path, 'type'), bound.args);
    } else visit(scope, names.resolve(scope, syntax.path, 'type'), syntax.args);
  }

  function visit(outer: TypeScope, written: Target, args: readonly TypeSyntax[] | undefined): void {
    const target = written.kind === 'package' ? names.inLibrary(written, 'type') : written;
    if (target?.kind !== 'type' || seen.has(target.type)) return;
    const { unit, type } = target;
    seen.add(type);
    // Its methods may mention the type itself, which is no loop.
    const scope = Object.assign(enter(unit, type, args, outer), { expanding: undefined });
    const overridden = new Set(signatures.map(({ name }) => name));
    for (const { name, typeParameters, parameters = [], type: returned } of type.signatures ?? []) {
      if (name !== undefined && overridden.has(name)) continue;
      const inner = withVariables(scope, typeParameters);
      const result = returned === undefined ? undefined : types.linkResult(inner, returned);
      signatures.push({
        name,
        parameters: parameters.map((parameter) => linkParameter(types, inner, parameter, undefined)),
        type: result?.type,
        async: flag(result?.promised),
      });
    }
    if (type.superclass !== undefined)
      visit(scope, names.resolveValue(scope, type.superclass), type.superArgs);
    const supertypes =
      type.kind === 'class' ? [] : (type.interfaces ?? type.parts ?? [type.aliased ?? 'never']);
    for (const supertype of supertypes) visitSyntax(scope, supertype);
  }

  visitSyntax(from, factory);
  return signatures;
}
