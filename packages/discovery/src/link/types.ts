import { Types, UNKNOWN, type AnnotationRef, type TypeRef } from '#model';
import { MAX_NESTING, MAX_PARTS } from '../limits.js';
import {
  flag,
  type NamedTypeSyntax,
  type ScannedType,
  type TypeSyntax,
  type ValueSyntax,
} from '../scan/file-scan.js';
import type { Names } from './names.js';
import { textOfType } from './source-text.js';
import { builtInName, packageExportId, type Missing, type Site, type Target } from './target.js';
import {
  bindingOf,
  enter,
  isName,
  unalias,
  withVariables,
  type Binding,
  type TypeScope,
} from './type-scope.js';
import { namespaceOf, type Unit } from './unit.js';
import { readTypeMembers } from './values.js';

/** A type as an injection point sees it. */
export interface LinkedType {
  readonly type: TypeRef;
  readonly optional?: true;
  readonly annotations?: readonly AnnotationRef[];
}

/** Qualifiers hold types and types hold qualifiers, so one side takes the other as a function. */
export type AnnotationLookup = (site: Site, value: ValueSyntax) => AnnotationRef | Missing | undefined;

const FORMS = { typeof: 'a `typeof` type', tuple: 'a tuple', object: 'an object type', optional: 'a union' };
const TOO_DEEP = `It nests more than ${MAX_NESTING} deep, or has more than ${MAX_PARTS} parts. Give a part of it a name with an interface.`;
/** `Instance<Qualified<T, Q>>` can only mean a qualified `Instance<T>`. */
const PASS_QUALIFIERS_ON = new Set([Types.Instance, Types.Provider, Types.Event, 'Promise']);

function invalid(syntax: TypeSyntax, reason: string): LinkedType {
  return { type: { id: textOfType(syntax), invalid: reason } };
}

function unsupported(syntax: TypeSyntax, form: string): LinkedType {
  const text = textOfType(syntax);
  return invalid(
    syntax,
    `\`${text}\` is ${form}, which has no name to match by. Declare \`type Name = ${text}\` and use that.`,
  );
}

/** Turns types as they are written into identities. */
export class TypeLinker {
  readonly #names: Names;
  readonly #annotation: AnnotationLookup;
  #tooDeep = false;

  constructor(names: Names, annotation: AnnotationLookup) {
    this.#names = names;
    this.#annotation = annotation;
  }

  link(scope: TypeScope, syntax: TypeSyntax): LinkedType {
    this.#names.units.startExpression();
    this.#tooDeep = false;
    const linked = this.#link(scope, syntax, 0);
    return this.#tooDeep ? invalid(syntax, TOO_DEEP) : linked;
  }

  /** A return type. If it is a promise, the result is what that resolves to. */
  linkResult(from: TypeScope, syntax: TypeSyntax): LinkedType & { readonly promised: boolean } {
    const linked = this.link(from, syntax);
    if (linked.type.id !== 'Promise' || linked.type.variable) return { ...linked, promised: false };
    const [promise, scope] = unalias(this.#names, from, syntax);
    const argument = isName(promise) && promise.path.at(-1) === 'Promise' ? promise.args?.[0] : undefined;
    // Linked afresh, since `T | undefined` is optional here, and unsupported as a mere argument.
    const result =
      argument === undefined
        ? { ...linked, type: linked.type.args?.[0] ?? UNKNOWN }
        : this.link(scope, argument);
    return { ...result, promised: true };
  }

  /** A class or a package's export that is named as a value. Without `args`, its type arguments are unknown. */
  linkClass(scope: TypeScope, target: Target, args: readonly TypeSyntax[] | undefined): TypeRef | undefined {
    this.#names.units.startExpression();
    return this.#class(scope, target, args, 0);
  }

  /** The type that an alias is another name for; `undefined` if it is a type of its own. */
  aliasTarget(unit: Unit, alias: ScannedType): TypeRef | undefined {
    const scope = withVariables(
      { unit, namespace: namespaceOf(alias.name), expanding: [alias] },
      alias.typeParameters,
    );
    this.#names.units.startExpression();
    return this.#isTransparent(scope, alias) ? this.link(scope, alias.aliased!).type : undefined;
  }

  #link(scope: TypeScope, syntax: TypeSyntax, depth: number): LinkedType {
    if (typeof syntax === 'string') return { type: { id: syntax } };
    if (syntax.is === 'too-deep' || depth > MAX_NESTING || !this.#names.units.spend()) {
      this.#tooDeep = true;
      return invalid(syntax, TOO_DEEP);
    }
    switch (syntax.is) {
      case undefined:
        return this.#named(scope, syntax, depth + 1);
      case 'array':
        return { type: { id: 'Array', args: [this.#argument(scope, syntax.of, depth + 1).type] } };
      case 'optional':
        return { ...this.#link(scope, syntax.of, depth + 1), optional: true };
      case 'new': {
        const target = this.#names.resolve(scope, syntax.path, 'value');
        const type = this.#class(scope, target, syntax.args, depth + 1);
        if (type) return { type };
        return invalid(
          syntax,
          target.kind === 'missing'
            ? target.reason
            : `${textOfType(syntax)} is not a class that Sinter can read. Declare the type.`,
        );
      }
      case 'unsupported':
        return unsupported(syntax, syntax.form);
      default:
        return unsupported(syntax, FORMS[syntax.is]);
    }
  }

  #argument(scope: TypeScope, syntax: TypeSyntax, depth: number): LinkedType {
    const linked = this.#link(scope, syntax, depth);
    return linked.optional ? unsupported(syntax, FORMS.optional) : linked;
  }

  #named(scope: TypeScope, syntax: NamedTypeSyntax, depth: number): LinkedType {
    const binding = bindingOf(scope, syntax);
    if (binding) {
      return binding.argument === undefined
        ? { type: this.#variable(scope, binding, depth) }
        : this.#link(binding.scope, binding.argument, depth);
    }
    const target = this.#names.resolve(scope, syntax.path, 'type');
    if (target.kind === 'missing') return invalid(syntax, target.reason);
    if (builtInName(target) === 'Qualified') return this.#qualified(scope, syntax, depth);
    if (target.kind === 'package' || target.kind === 'global')
      return this.#external(scope, target, syntax.args, depth);
    if (target.kind !== 'type')
      return invalid(
        syntax,
        `${textOfType(syntax)} is not a type. Name a class, an interface, an enum or an alias.`,
      );

    const { unit, type } = target;
    if (type.kind === 'alias') {
      const inner = enter(unit, type, syntax.args, scope);
      if (this.#isTransparent(inner, type)) {
        return scope.expanding?.includes(type)
          ? invalid(
              syntax,
              `The alias ${type.name} in ${unit.file} refers to itself. Make it an interface, or break the loop.`,
            )
          : this.#link(inner, type.aliased!, depth);
      }
    }
    return { type: this.#declared(scope, unit, type, syntax.args ?? [], depth) };
  }

  #class(
    scope: TypeScope,
    target: Target,
    args: readonly TypeSyntax[] | undefined,
    depth: number,
  ): TypeRef | undefined {
    if (target.kind === 'package' || target.kind === 'global')
      return this.#external(scope, target, args, depth).type;
    if (target.kind !== 'type' || target.type.kind !== 'class') return undefined;
    return this.#declared(scope, target.unit, target.type, args, depth);
  }

  #external(
    scope: TypeScope,
    target: Target & { kind: 'package' | 'global' },
    args: readonly TypeSyntax[] | undefined,
    depth: number,
  ): LinkedType {
    const name = target.kind === 'package' ? packageExportId(target) : target.name;
    const id = name === 'ReadonlyArray' ? 'Array' : name;
    if (!args?.length) return { type: { id } };
    const linked = args.map((argument) => this.#argument(scope, argument, depth));
    if (id === 'Readonly') return linked[0]!;
    const annotations = PASS_QUALIFIERS_ON.has(id) ? linked[0]!.annotations : undefined;
    return { type: { id, args: linked.map(({ type }) => type) }, annotations };
  }

  #declared(
    scope: TypeScope,
    unit: Unit,
    type: ScannedType,
    args: readonly TypeSyntax[] | undefined,
    depth: number,
  ): TypeRef {
    const id = unit.idOf(type.name);
    const parameters = type.typeParameters;
    if (!parameters || !args) return { id };
    const omitted = parameters.slice(args.length);
    if (omitted.some((each) => each.default === undefined)) return { id };
    if (omitted.length === 0)
      return { id, args: args.map((each) => this.#argument(scope, each, depth).type) };
    // In `interface Node<T = Node>` the default has no end.
    if (scope.expanding?.includes(type)) return { id };
    const { bindings } = enter(unit, type, args, scope);
    return {
      id,
      args: [...bindings!.values()].map((each) => this.#argument(each.scope, each.argument!, depth).type),
    };
  }

  #variable(from: TypeScope, { parameter, scope }: Binding, depth: number): TypeRef {
    const id = parameter.name;
    // In `T extends Comparable<T>`, the inner T goes without its constraint.
    if (parameter.constraint === undefined || from.expanding?.includes(parameter))
      return { id, variable: true };
    const inner = { ...scope, expanding: [...(from.expanding ?? []), parameter] };
    // A constraint without a name cannot be checked nominally, and the compiler has checked it.
    if (!this.#isNamed(inner, parameter.constraint)) return { id, variable: true };
    const { type } = this.#argument(inner, parameter.constraint, depth);
    return { id, variable: true, constraint: type.id === 'unknown' ? undefined : type };
  }

  #qualified(from: TypeScope, syntax: NamedTypeSyntax, depth: number): LinkedType {
    const [subject, qualifiers, members] = syntax.args ?? [];
    const fix = 'Write Qualified<T, typeof MyQualifier>.';
    if (subject === undefined || qualifiers === undefined)
      return invalid(syntax, `Qualified needs a type and a qualifier. ${fix}`);
    const names = this.#names;
    const linked = this.#link(from, subject, depth);
    const annotations = [...(linked.annotations ?? [])];
    const given = members === undefined ? {} : readTypeMembers(names, from, members);
    const [list, listScope] = unalias(names, from, qualifiers);
    for (const item of typeof list === 'object' && list.is === 'tuple' ? list.items : [list]) {
      const [query, scope] = unalias(names, listScope, item);
      const found =
        typeof query === 'object' && query.is === 'typeof'
          ? this.#annotation(scope, { path: query.path })
          : undefined;
      if (!found) return invalid(syntax, `\`${textOfType(item)}\` is not the type of a qualifier. ${fix}`);
      if ('reason' in found) return invalid(syntax, found.reason);
      annotations.push({ ...found, ...(!found.members && !found.unreadable && given), inType: true });
    }
    return { type: linked.type, optional: flag(linked.optional), annotations };
  }

  /** Whether an alias is another name for a type, rather than a type of its own. */
  #isTransparent(scope: TypeScope, { aliased }: ScannedType): boolean {
    if (typeof aliased !== 'object' || aliased.is !== 'optional') return this.#isNamed(scope, aliased!);
    // `type Maybe<T> = T | undefined` only adds optionality, where `User | undefined` is a union like any other.
    return (
      isName(aliased.of) &&
      (bindingOf(scope, aliased.of) !== undefined || this.#isQualified(scope, aliased.of))
    );
  }

  /** Whether the type is made of names throughout. */
  #isNamed(scope: TypeScope, syntax: TypeSyntax): boolean {
    if (typeof syntax === 'string' || syntax.is === 'too-deep') return true;
    if (syntax.is === 'array') return this.#isNamed(scope, syntax.of);
    if (syntax.is !== undefined) return false;
    return (
      (syntax.args ?? []).every((each) => this.#isNamed(scope, each)) || this.#isQualified(scope, syntax)
    );
  }

  #isQualified(from: TypeScope, syntax: NamedTypeSyntax): boolean {
    const [head, scope] = unalias(this.#names, from, syntax);
    return isName(head) && builtInName(this.#names.resolve(scope, head.path, 'type')) === 'Qualified';
  }
}
