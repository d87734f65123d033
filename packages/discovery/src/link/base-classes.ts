// What follows `extends`: a class, or calls of functions that make one.
import type { AnnotatedType, TypeRef } from '#model';
import { MAX_NESTING } from '../limits.js';
import {
  nonEmpty,
  type CallSyntax,
  type ScannedFunction,
  type ScannedType,
  type TypeSyntax,
  type ValueSyntax,
} from '../scan/file-scan.js';
import { isCall } from './annotation-identity.js';
import type { FileLinker } from './file-linker.js';
import { callScope, extendsArgument } from './mixin-calls.js';
import { textOfValue } from './source-text.js';
import type { Site, Target } from './target.js';
import { enter, type TypeScope } from './type-scope.js';
import type { Unit } from './unit.js';

export type Base = Pick<AnnotatedType, 'superclass' | 'mixedWith' | 'unreadBase'> & {
  /** A function made it. */
  readonly open?: boolean;
};

/** The type arguments after the whole expression, and where they are written. */
type Arguments = readonly [TypeScope, readonly TypeSyntax[]];

/** Links the class inside a mixin function, given its base, and returns a reference to it. */
export type LayerLinker = (scope: TypeScope, made: ScannedType, base: Base) => TypeRef;

export function linkBase(
  linker: FileLinker,
  from: TypeScope,
  type: ScannedType,
  linkLayer: LayerLinker,
): Base {
  const { names, types } = linker;
  let steps = 0;

  function baseOf(site: Site, value: ValueSyntax, args: Arguments): Base {
    names.units.startExpression();
    const target = names.resolveValue(site, value);
    if (target.kind === 'missing') return { superclass: { id: textOfValue(value), invalid: target.reason } };
    const unread = (inProject: boolean): Base => ({
      open: true,
      unreadBase: { call: textOfValue(value), inProject },
    });
    if (target.kind !== 'value' || !isCall(target.value)) {
      const superclass = types.linkClass(args[0], target, args[1]);
      // After `import Base = require()` the name is a module, and what that assigns is the class.
      const isAssigned =
        target.kind === 'type' && isPlainName(value) && site.unit.imports.get(value.path.join())?.[2] === '*';
      return superclass ? { superclass: isAssigned ? implied(superclass) : superclass } : unread(true);
    }
    if (steps++ > MAX_NESTING) return unread(true);
    const { site: at, value: call } = target;
    const callee = names.resolve(at, call.path, 'value');
    const [unit, declared] =
      functionAt(callee.kind === 'package' ? names.inLibrary(callee, 'value') : callee, call) ?? [];
    if (declared?.delegates !== undefined)
      return { ...baseOf(callScope(names, at, call, unit!, declared), declared.delegates, args), open: true };
    if (declared?.makes)
      return {
        superclass: layerOf(callScope(names, at, call, unit!, declared), declared.makes, args),
        open: true,
      };

    // Without a signature to say otherwise, the first argument is the base, and so is any other that has injection points.
    const bases = (call.args ?? [])
      .filter(
        (argument, position) =>
          (declared && extendsArgument(declared, position)) ??
          (position === 0 || hasAnnotatedMembers(at, argument)),
      )
      .map((argument, position) => baseOf(at, argument, position === 0 ? args : [from, []]).superclass)
      .filter(
        (each, position): each is TypeRef =>
          each !== undefined && (position === 0 || each.invalid === undefined),
      );
    return {
      ...unread(callee.kind !== 'package'),
      superclass: bases[0],
      mixedWith: nonEmpty(bases.slice(1).map(implied)),
    };
  }

  function layerOf(scope: TypeScope, made: ScannedType, args: Arguments): TypeRef {
    const own = enter(scope.unit, made, args[1], args[0]).bindings!;
    const inner = { ...scope, bindings: new Map([...scope.bindings!, ...own]) };
    const { superclass, superArgs, typeParameters } = made;
    if (superclass === undefined) return linkLayer(inner, made, {});
    // A mixin that adds no type parameters passes those of its base on.
    const base = baseOf(inner, superclass, superArgs || typeParameters ? [inner, superArgs ?? []] : args);
    const isFixed = isPlainName(superclass) && !scope.values!.has(superclass.path[0]!);
    return linkLayer(
      inner,
      made,
      isFixed && base.superclass ? { ...base, superclass: implied(base.superclass) } : base,
    );
  }

  function hasAnnotatedMembers(site: Site, value: ValueSyntax): boolean {
    const target = names.resolveValue(site, value);
    return target.kind === 'type' && target.type.members !== undefined;
  }

  return type.superclass === undefined ? {} : baseOf(from, type.superclass, [from, type.superArgs ?? []]);
}

export function implied(type: TypeRef): TypeRef {
  return { ...type, implied: true };
}

function isPlainName(value: ValueSyntax): value is ValueSyntax & { path: readonly string[] } {
  return typeof value === 'object' && value !== null && value.is === undefined;
}

/** Of several overloads, the one that takes that many arguments. */
function functionAt(
  target: Target | undefined,
  { args = [] }: CallSyntax,
): [Unit, ScannedFunction] | undefined {
  if ((target?.kind !== 'opaque' && target?.kind !== 'namespace') || !target.unit) return undefined;
  const overloads = target.unit.scan.functions?.filter(({ name }) => name === target.name) ?? [];
  const chosen =
    overloads.find(({ parameters = [] }) => parameters.length === args.length) ?? overloads.at(-1);
  return chosen && [target.unit, chosen];
}
