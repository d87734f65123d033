import { MAX_NESTING } from '../limits.js';
import type { NamedTypeSyntax, ScannedType, ScannedTypeParameter, TypeSyntax } from '../scan/file-scan.js';
import type { Names } from './names.js';
import type { Site } from './target.js';
import { siteOf, type Unit } from './unit.js';

/** A type parameter, and the argument that it stands for, if it has one. `scope` is where that is written. */
export interface Binding {
  readonly parameter: ScannedTypeParameter;
  readonly argument: TypeSyntax | undefined;
  readonly scope: TypeScope;
}

/** Where a type is written. Arguments are bound as syntax, since only their use shows if they are types or members. */
export interface TypeScope extends Site {
  readonly bindings?: ReadonlyMap<string, Binding>;
  /** The aliases, defaults and constraints being expanded, to tell when one refers to itself. */
  readonly expanding?: readonly (ScannedType | ScannedTypeParameter)[];
}

/** The scope inside a declaration or a method, where its type parameters are variables. */
export function withVariables(
  outer: TypeScope,
  parameters: readonly ScannedTypeParameter[] | undefined,
): TypeScope {
  if (!parameters) return outer;
  const bindings = new Map(outer.bindings);
  const scope = { ...outer, bindings };
  for (const parameter of parameters) bindings.set(parameter.name, { parameter, argument: undefined, scope });
  return scope;
}

/** The scope inside a declaration, as `from` uses it: its type parameters stand for `args`, or their defaults. */
export function enter(
  unit: Unit,
  type: ScannedType,
  args: readonly TypeSyntax[] | undefined,
  from: TypeScope,
): TypeScope {
  const bindings = new Map<string, Binding>();
  const scope = {
    ...siteOf(unit, type),
    bindings,
    expanding: [...(from.expanding ?? []), type],
  };
  type.typeParameters?.forEach((parameter, index) => {
    const argument = args?.[index];
    bindings.set(
      parameter.name,
      argument === undefined
        ? { parameter, argument: parameter.default ?? 'unknown', scope }
        : { parameter, argument, scope: from },
    );
  });
  return scope;
}

export function bindingOf(scope: TypeScope, { path }: NamedTypeSyntax): Binding | undefined {
  return path.length === 1 ? scope.bindings?.get(path[0]!) : undefined;
}

export function isName(type: TypeSyntax | undefined): type is NamedTypeSyntax {
  return typeof type === 'object' && type.is === undefined;
}

/** What a type is once aliases of any kind and bound parameters are seen through. */
export function unalias(names: Names, from: TypeScope, type: TypeSyntax): [TypeSyntax, TypeScope] {
  let [syntax, scope] = [type, from];
  for (let step = 0; step < MAX_NESTING && isName(syntax); step++) {
    const binding = bindingOf(scope, syntax);
    if (binding) {
      if (binding.argument === undefined) break;
      [syntax, scope] = [binding.argument, binding.scope];
      continue;
    }
    const target = names.resolve(scope, syntax.path, 'type');
    if (target.kind !== 'type' || target.type.aliased === undefined) break;
    [syntax, scope] = [target.type.aliased, enter(target.unit, target.type, syntax.args, scope)];
  }
  return [syntax, scope];
}
