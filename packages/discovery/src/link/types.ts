import {
  builtInBeansWhere,
  findInType,
  UNKNOWN,
  type AnnotationRef,
  type TypeId,
  type TypeRef,
} from '#model';
import { MAX_NESTING, MAX_PARTS } from '../limits.js';
import {
  flag,
  nonEmpty,
  type NamedTypeSyntax,
  type ScannedType,
  type TypeSyntax,
  type ValueSyntax,
} from '../scan/file-scan.js';
import { linkBound } from './bounds.js';
import { identityOf } from './foreign-decorators.js';
import type { Names } from './names.js';
import { textOfType } from './source-text.js';
import {
  builtInName,
  exportName,
  packageExportId,
  type Missing,
  type PackageTarget,
  type Site,
  type Target,
  type TypeTarget,
} from './target.js';
import {
  bindingOf,
  enter,
  isName,
  unalias,
  withVariables,
  type Binding,
  type TypeScope,
} from './type-scope.js';
import { siteOf, type Unit } from './unit.js';
import { readTypeMembers } from './values.js';

/** A type as an injection point sees it. */
export interface LinkedType {
  readonly type: TypeRef;
  readonly optional?: true;
  readonly nullable?: true;
  readonly annotations?: readonly AnnotationRef[];
}

/** Qualifiers hold types and types hold qualifiers, so one side takes the other as a function. */
export type AnnotationLookup = (site: Site, value: ValueSyntax) => AnnotationRef | Missing | undefined;

const FORMS = {
  typeof: 'the type of a value without a name',
  tuple: 'a tuple',
  object: 'an object type',
  optional: 'a union',
};
const TOO_DEEP = `It nests more than ${MAX_NESTING} deep, or has more than ${MAX_PARTS} parts. Give a part of it a name with an interface.`;
/** `Instance<Qualified<T, Q>>` can only mean a qualified `Instance<T>`. */
const PASS_QUALIFIERS_ON = new Set([...builtInBeansWhere(({ wrapsType }) => wrapsType), 'Promise']);

function invalid(syntax: TypeSyntax, reason: string): LinkedType {
  return { type: { id: textOfType(syntax), invalid: reason } };
}

function isInvalid({ invalid: reason }: TypeRef): boolean {
  return reason !== undefined;
}

/** The id of the declaration that holds a value. */
function valueIdOf(target: Target): TypeId | undefined {
  switch (target.kind) {
    case 'type':
      return target.unit.idOf(target.type.name);
    case 'namespace':
      return target.unit.idOf(target.name);
    case 'module':
      return target.unit.idOf(
        `import(${JSON.stringify(target.unit.context.pathInPackage.replaceAll('#', ''))})`,
      );
    default:
      return identityOf(target);
  }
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
    const [site, given] = ('instantiated' in target && target.instantiated) || [scope, args];
    return this.#class(site, target, given, 0);
  }

  /** The type that an alias is another name for; `undefined` if it is a type of its own. */
  aliasTarget(unit: Unit, alias: ScannedType): TypeRef | undefined {
    const scope = withVariables({ ...siteOf(unit, alias), expanding: [alias] }, alias.typeParameters);
    this.#names.units.startExpression();
    if (!unit.library && this.#isTransparent(scope, alias)) return this.link(scope, alias.aliased!).type;
    const args = alias.typeParameters?.map(({ name }): TypeSyntax => ({ path: [name] }));
    return this.#expand(
      { ...scope, expanding: undefined },
      { kind: 'type', unit, type: alias },
      args ?? [],
      0,
    );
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
      case 'optional': {
        const linked = this.#link(scope, syntax.of, depth + 1);
        return {
          ...linked,
          optional: true,
          nullable: flag(syntax.nullable && (!linked.optional || linked.nullable)),
        };
      }
      case 'uninferred':
        return invalid(
          syntax,
          `${syntax.text} cannot be inferred from ${syntax.call}. Write the type arguments of that call.`,
        );
      case 'typeof':
        return this.#query(scope, syntax);
      case 'new': {
        const target = this.#names.resolve(scope, syntax.path, 'value');
        const type = this.#class(scope, target, syntax.args, depth + 1);
        if (type) return { type: syntax.args ? type : { ...type, uninferred: true } };
        return invalid(
          syntax,
          target.kind === 'missing'
            ? target.reason
            : `${textOfType(syntax)} is not a class that Sinter can read. Declare the type.`,
        );
      }
      case 'unsupported':
        if (syntax.operator !== 'keyof' && syntax.operator !== '[]') return unsupported(syntax, syntax.form);
        return {
          type: {
            id: syntax.operator,
            args: syntax.operands!.map((each) => this.#argument(scope, each, depth + 1).type),
          },
        };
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
      return this.#external(scope, target, syntax.args ?? [], depth);
    if (target.kind === 'member') return { type: this.#member(target) };
    if (target.kind !== 'type')
      return invalid(
        syntax,
        `${textOfType(syntax)} is not a type. Name a class, an interface, an enum or an alias.`,
      );

    const { unit, type } = target;
    if (type.kind === 'alias' && !unit.library) {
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
    const args = syntax.args ?? [];
    return { type: this.#expand(scope, target, args, depth) ?? this.#declared(scope, target, args, depth) };
  }

  /**
   * What an alias names that is computed from names, as `z.infer<typeof schema>` is, or that a package has for another of
   * its types. Undefined where the alias is a type of its own.
   */
  #expand(
    scope: TypeScope,
    target: TypeTarget,
    args: readonly TypeSyntax[],
    depth: number,
  ): TypeRef | undefined {
    const { unit, type } = target;
    if (type.kind !== 'alias' || scope.expanding?.includes(type)) return undefined;
    const inner = enter(unit, type, args, scope);
    const { aliased } = type;
    if (
      !this.#isNamed(inner, aliased!, true) ||
      (unit.library && (!isName(aliased) || bindingOf(inner, aliased)))
    )
      return undefined;
    const tooDeep = this.#tooDeep;
    const linked = this.#link(inner, aliased!, depth);
    this.#tooDeep = tooDeep;
    if (linked.optional || linked.annotations || findInType(linked.type, isInvalid)) return undefined;
    // An alias of `string` or `any` is the only thing that tells such a type from the rest.
    if (unit.library) return linked.type.id.includes(':/') ? linked.type : undefined;
    return { ...linked.type, written: this.#declared(scope, target, args, depth) };
  }

  /** A `typeof` type is known by the declaration of its value. */
  #query(scope: TypeScope, syntax: Extract<TypeSyntax, { is: 'typeof' }>): LinkedType {
    const names = this.#names;
    const written = syntax.path[0] === 'this' ? undefined : names.resolveQuery(scope, syntax.path);
    if (written?.kind === 'missing') return invalid(syntax, written.reason);
    const target = written?.kind === 'package' ? (names.inLibrary(written, 'value') ?? written) : written;
    const id = target && valueIdOf(target);
    if (id === undefined) return unsupported(syntax, FORMS.typeof);
    // A package's value has no declaration in the model, so its id must not look as if it had.
    return { type: { id: id.replace(':/', ':').replace(/[^#]*$/, 'typeof $&') } };
  }

  #member({ unit, type, name }: Target & { kind: 'member' }): TypeRef {
    const id = this.#names.idOf(unit, type.name);
    if (unit.library) this.#names.units.use({ kind: 'type', unit, type }, id);
    return { id: `${id}.${name}` };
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
    return this.#declared(scope, target, args, depth);
  }

  #external(
    scope: TypeScope,
    target: Target & { kind: 'package' | 'global' },
    args: readonly TypeSyntax[] | undefined,
    depth: number,
  ): LinkedType {
    const declared = target.kind === 'package' ? this.#fromLibrary(scope, target, args, depth) : undefined;
    if (declared) return { type: declared };
    const name = target.kind === 'package' ? packageExportId(target) : target.name;
    const id = name === 'ReadonlyArray' ? 'Array' : name;
    if (!args?.length) return { type: { id } };
    const [first, at] = id === 'InstanceType' ? unalias(this.#names, scope, args[0]!) : [];
    const made =
      typeof first === 'object' && first.is === 'typeof' && this.#names.resolveQuery(at!, first.path);
    if (made && made.kind === 'type' && made.type.kind === 'class') {
      const [site, given] = made.instantiated ?? [at!, []];
      return { type: this.#declared(site, made, given, depth) };
    }
    const linked = args.map((argument) => this.#argument(scope, argument, depth));
    if (id === 'Readonly') return linked[0]!;
    const annotations = PASS_QUALIFIERS_ON.has(id) ? linked[0]!.annotations : undefined;
    return { type: { id, args: linked.map(({ type }) => type) }, annotations };
  }

  #fromLibrary(
    scope: TypeScope,
    imported: PackageTarget,
    args: readonly TypeSyntax[] | undefined,
    depth: number,
  ): TypeRef | undefined {
    const names = this.#names;
    // A value stands for the type of its name, if there is one: many classes are declared as a constant and an interface.
    const target = names.inLibrary(imported, 'type') ?? names.inLibrary(imported, 'value');
    const writtenAs = (linked?: readonly TypeRef[]): TypeRef => ({
      id: packageExportId(imported),
      args: nonEmpty(linked),
    });
    if (target?.kind === 'member') return { ...this.#member(target), written: writtenAs() };
    if (target?.kind !== 'type') return undefined;
    const specifier = imported.route![1].replace(/^node:/, '');
    const isDirect = specifier === imported.package || specifier.startsWith(`${imported.package}/`);
    names.units.use(
      target,
      names.idOf(target.unit, target.type.name),
      isDirect ? specifier : imported.package,
      exportName(imported),
    );
    const own = this.#declared(scope, target, args, depth);
    const written = writtenAs(
      own.args?.slice(0, args?.length) ?? args?.map((each) => this.#argument(scope, each, depth).type),
    );
    // What is wrong with an argument has to stay in sight.
    const expanded = findInType(written, isInvalid)
      ? undefined
      : this.#expand(scope, target, args ?? [], depth);
    return { ...(expanded ?? { ...own, args: own.args ?? written.args }), written };
  }

  #declared(
    scope: TypeScope,
    target: TypeTarget,
    args: readonly TypeSyntax[] | undefined,
    depth: number,
  ): TypeRef {
    const { unit, type } = target;
    const id = this.#names.idOf(unit, type.name);
    if (unit.library) this.#names.units.use(target, id);
    const parameters = type.typeParameters;
    if (!parameters || !args) return { id };
    const omitted = parameters.slice(args.length);
    if (omitted.some((each) => each.default === undefined)) return { id };
    if (omitted.length === 0)
      return { id, args: args.map((each) => this.#argument(scope, each, depth).type) };
    // In `interface Node<T = Node>` the default has no end.
    if (scope.expanding?.includes(type)) return { id };
    const { bindings } = enter(unit, type, args, scope);
    const linked = [...bindings!.values()].map(({ parameter, argument, scope: at }, index): TypeRef => {
      const tooDeep = this.#tooDeep;
      const given = this.#argument(at, argument!, depth).type;
      if (index < args.length) return given;
      if (!unit.library) return { ...given, defaulted: true };
      // A package's default that has no name is still the same wherever it is left out.
      this.#tooDeep = tooDeep;
      return {
        ...(findInType(given, isInvalid) ? { id: `default ${parameter.name}` } : given),
        defaulted: true,
      };
    });
    return { id, args: linked };
  }

  #variable(from: TypeScope, { parameter, scope }: Binding, depth: number): TypeRef {
    const id = parameter.name;
    // In `T extends Comparable<T>`, the inner T goes without its constraint. No bean has a package's parameters.
    if (parameter.constraint === undefined || from.expanding?.includes(parameter) || scope.unit.library)
      return { id, variable: true };
    const inner = { ...scope, expanding: [...(from.expanding ?? []), parameter] };
    const linkName = (at: TypeScope, syntax: TypeSyntax): TypeRef | undefined =>
      this.#isNamed(at, syntax, true) ? this.#argument(at, syntax, depth).type : undefined;
    return { id, variable: true, constraint: linkBound(this.#names, linkName, inner, parameter.constraint) };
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
    return { type: linked.type, optional: flag(linked.optional), nullable: linked.nullable, annotations };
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

  /** Whether the type is made of names throughout. With `computed`, so are `typeof`, `keyof` and an indexed access. */
  #isNamed(scope: TypeScope, syntax: TypeSyntax, computed = false): boolean {
    if (typeof syntax === 'string' || syntax.is === 'too-deep') return true;
    const isNamed = (each: TypeSyntax): boolean => this.#isNamed(scope, each, computed);
    if (syntax.is === 'array') return isNamed(syntax.of);
    if (syntax.is === 'typeof') return computed;
    if (syntax.is === 'unsupported')
      return (
        computed &&
        (syntax.operator === 'keyof' || syntax.operator === '[]') &&
        syntax.operands!.every(isNamed)
      );
    if (syntax.is !== undefined) return false;
    return (syntax.args ?? []).every(isNamed) || this.#isQualified(scope, syntax);
  }

  #isQualified(from: TypeScope, syntax: NamedTypeSyntax): boolean {
    const [head, scope] = unalias(this.#names, from, syntax);
    return isName(head) && builtInName(this.#names.resolve(scope, head.path, 'type')) === 'Qualified';
  }
}
