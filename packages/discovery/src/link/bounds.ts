import type { TypeRef } from '#model';
import { MAX_NESTING } from '../limits.js';
import type { TypeSyntax } from '../scan/file-scan.js';
import type { Names } from './names.js';
import { bindingOf, enter, isName, type TypeScope } from './type-scope.js';

const ANY_OBJECT: TypeRef = { id: 'object' };

/** A type parameter's bound; undefined if it rules out nothing that Sinter can see. `linkName` links a type made of names. */
export function linkBound(
  names: Names,
  linkName: (scope: TypeScope, syntax: TypeSyntax) => TypeRef | undefined,
  from: TypeScope,
  bound: TypeSyntax,
): TypeRef | undefined {
  function link(scope: TypeScope, syntax: TypeSyntax, depth: number): TypeRef | undefined {
    if (depth > MAX_NESTING || !names.units.spend()) return undefined;
    const inner = (each: TypeSyntax): TypeRef | undefined => link(scope, each, depth + 1);
    if (typeof syntax === 'object') {
      if (syntax.is === 'optional') return anyOf([inner(syntax.of), { id: 'undefined' }, { id: 'null' }]);
      if (syntax.is === 'object')
        return syntax.required && { id: '{}', args: syntax.required.map((id) => ({ id })) };
      if (syntax.is === 'unsupported' && syntax.operator === '|') return anyOf(syntax.operands!.map(inner));
      if (syntax.is === 'unsupported' && syntax.operator === '&')
        return { id: '&', args: syntax.operands!.flatMap((each) => inner(each) ?? []) };
    }
    const named = linkName(scope, syntax);
    if (!named || named.id === 'unknown') return undefined;
    if (!isName(syntax) || bindingOf(scope, syntax)) return named;
    const written = names.resolve(scope, syntax.path, 'type');
    const target = written.kind === 'package' ? names.inLibrary(written, 'type') : written;
    if (target?.kind !== 'type') return named;
    const { unit, type } = target;
    if (type.record) return ANY_OBJECT;
    const { aliased } = type;
    if (aliased === undefined || scope.expanding?.includes(type)) return named;
    // An alias holds by its name, and for whatever meets the union or intersection that it names.
    const isComposite =
      typeof aliased === 'object' && aliased.is === 'unsupported' && /^[|&]$/.test(aliased.operator ?? '');
    if (!isComposite && !isName(aliased) && typeof aliased !== 'string') return named;
    const expanded = link(enter(unit, type, syntax.args, scope), aliased, depth + 1);
    return isComposite ? anyOf([named, expanded]) : expanded;
  }

  return link(from, bound, 0);
}

function anyOf(bounds: readonly (TypeRef | undefined)[]): TypeRef | undefined {
  return bounds.includes(undefined) ? undefined : { id: '|', args: bounds as TypeRef[] };
}
