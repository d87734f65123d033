// What scanning makes of one file: names as they are written, not yet identities. It depends on the
// file's content alone, and survives JSON, in which it crosses threads and is stored.
// Published libraries hold it in their portable indexes: a change other than a new optional key needs a new version.
import type { Problem, Shape } from '#model';

/** `a.b.c` as `['a', 'b', 'c']`. */
export type NamePath = readonly string[];

export type TypeSyntax =
  /** A keyword or a literal, as its id. */
  | string
  | NamedTypeSyntax
  | { readonly is: 'array'; readonly of: TypeSyntax }
  | { readonly is: 'optional'; readonly of: TypeSyntax; readonly text: string; readonly nullable?: true }
  | { readonly is: 'typeof'; readonly path: NamePath; readonly text: string }
  | { readonly is: 'tuple'; readonly items: readonly TypeSyntax[]; readonly text: string }
  | {
      readonly is: 'object';
      readonly entries?: readonly (readonly [string, TypeSyntax])[];
      /** The names of the members that are not optional. */
      readonly required?: readonly string[];
      /** What it makes, if it has a construct signature. */
      readonly makes?: TypeSyntax;
      readonly text: string;
    }
  /** The class that `new X()` makes, where `X` is a value. */
  | { readonly is: 'new'; readonly path: NamePath; readonly args?: readonly TypeSyntax[] }
  /** `form` names it in a message: 'a union', 'a function type'. */
  | {
      readonly is: 'unsupported';
      readonly form: string;
      readonly text: string;
      readonly operator?: Operator;
      readonly operands?: readonly TypeSyntax[];
    }
  | { readonly is: 'too-deep'; readonly text: string }
  /** Only while linking: a type parameter of a mixin function that its call does not reveal. */
  | { readonly is: 'uninferred'; readonly text: string; readonly call: string };

/** `[]` is an indexed access, and `new` a constructor type with what it makes. */
export type Operator = '|' | '&' | 'keyof' | '[]' | 'new';

export interface NamedTypeSyntax {
  readonly is?: undefined;
  readonly path: NamePath;
  readonly args?: readonly TypeSyntax[];
}

export type Literal = string | number | boolean | null;

export type ValueSyntax =
  | Literal
  /** `typeArgs` are those of an instantiation expression, `Repository<User>`. */
  | { readonly is?: undefined; readonly path: NamePath; readonly typeArgs?: readonly TypeSyntax[] }
  | { readonly is: 'array'; readonly items: readonly ValueSyntax[]; readonly text: string }
  | ObjectSyntax
  | CallSyntax
  | { readonly is: 'spread'; readonly of: ValueSyntax; readonly text: string }
  | {
      readonly is: 'operation';
      readonly operator: string;
      readonly operands: readonly ValueSyntax[];
      readonly text: string;
    }
  | { readonly is: 'opaque'; readonly text: string };

export interface ObjectSyntax {
  readonly is: 'object';
  /** The key is `null` for a spread, and for a computed key, whose value is then opaque. */
  readonly entries: readonly (readonly [string | null, ValueSyntax])[];
  readonly text: string;
}

export interface CallSyntax {
  readonly is: 'call';
  readonly path: NamePath;
  readonly args?: readonly ValueSyntax[];
  readonly typeArgs?: readonly TypeSyntax[];
  readonly text: string;
}

export interface Placed {
  readonly line?: number;
  readonly column?: number;
}

export interface ScannedTypeParameter {
  readonly name: string;
  readonly constraint?: TypeSyntax;
  readonly default?: TypeSyntax;
}

export interface ScannedParameter extends Placed {
  readonly name: string;
  readonly type?: TypeSyntax;
  readonly optional?: true;
  readonly rest?: true;
  readonly decorators?: readonly ValueSyntax[];
}

export interface ScannedSignature {
  readonly name?: string;
  readonly typeParameters?: readonly ScannedTypeParameter[];
  readonly parameters?: readonly ScannedParameter[];
  readonly type?: TypeSyntax;
}

/** A class's member. Its name is absent if it is computed. */
export interface ScannedMember extends ScannedSignature, Placed {
  readonly kind: 'field' | 'method' | 'getter' | 'setter';
  readonly static?: true;
  readonly async?: true;
  readonly optional?: true;
  /** A field with several decorators, to which its class never gives a value. */
  readonly unassigned?: true;
  readonly decorators?: readonly ValueSyntax[];
}

export interface ScannedType extends Placed {
  readonly kind: 'class' | 'interface' | 'enum' | 'alias';
  /** With the namespaces around it: `Billing.Invoice`. */
  readonly name: string;
  readonly typeParameters?: readonly ScannedTypeParameter[];
  readonly interfaces?: readonly TypeSyntax[];
  readonly shape?: Shape;
  /** The ways to call it or its methods, in case it serves as a factory. Of a class, the abstract methods. */
  readonly signatures?: readonly ScannedSignature[];
  readonly primitive?: true;
  /** It has an index signature and no other member, so that any object is one. */
  readonly record?: true;
  /** In a package's declarations, whose `signatures` are read only on demand: it has a call signature. */
  readonly callable?: true;
  /** Where its names are looked up, if not in the namespaces of its own name. */
  readonly namespace?: string;

  readonly aliased?: TypeSyntax;
  /** The named parts of an alias of an intersection. */
  readonly parts?: readonly TypeSyntax[];

  readonly abstract?: true;
  /** `declare class`: the module has no such value. */
  readonly ambient?: true;
  readonly superclass?: ValueSyntax;
  readonly superArgs?: readonly TypeSyntax[];
  readonly decorators?: readonly ValueSyntax[];
  readonly parameters?: readonly ScannedParameter[];
  readonly privateConstructor?: true;
  readonly members?: readonly ScannedMember[];
  /** The members without decorators. Only in a detailed scan. */
  readonly plainMembers?: readonly ScannedMember[];
}

/** A value other than a class or an enum. `value` is absent unless it is a constant that may be readable. */
export interface ScannedValue extends Placed {
  readonly name: string;
  readonly value?: ValueSyntax;
  /** A cast or an annotation gives it another type than its value has. */
  readonly retyped?: true;
  /** Where names in `value` are looked up, if not beside the constant. */
  readonly namespace?: string;
}

/** A function that may make a base class: a mixin or a class factory, or one that is only declared. */
export interface ScannedFunction extends ScannedSignature {
  readonly name: string;
  /** The class that it returns. */
  readonly makes?: ScannedType;
  /** The call whose result it returns. */
  readonly delegates?: ValueSyntax;
  /** The constants of its body. */
  readonly locals?: readonly (readonly [name: string, value: ValueSyntax])[];
}

/** `declare global`, or `declare module` with the index of its specifier. It shares the file's specifiers. */
export interface ScannedBlock {
  readonly module?: number;
  readonly scan: FileScan;
}

/** A lookup by a literal key. */
export interface ScannedKeyUse extends Placed {
  /** The name that it is called on, if the file does not show that this is a container. */
  readonly receiver?: NamePath;
  readonly method: string;
  readonly key: string;
  readonly typeArgument?: TypeSyntax;
}

/** `imported` is `*` for the whole module. `specifier` is an index into the file's specifiers. */
export type ScannedImport = readonly [local: string, specifier: number, imported: string];
/** `typeOnly` marks one that cannot be a class, nor decide whether an import is kept. */
export type ScannedExport = readonly [exported: string, local: string, typeOnly?: true];

export interface FileScan {
  readonly specifiers: readonly string[];
  /** Re-exports and `import('x')` types are here too, under local names that no identifier can have. */
  readonly imports?: readonly ScannedImport[];
  readonly exports?: readonly ScannedExport[];
  /** The specifiers of `export *`. */
  readonly stars?: readonly number[];
  /** `import A = B.C`. */
  readonly aliases?: readonly (readonly [name: string, path: NamePath])[];
  /** The specifiers that every compiler keeps in its output. */
  readonly loaded?: readonly number[];
  /** Those that are not `import type`, but of which no value is used. */
  readonly elidable?: readonly number[];
  /** The specifiers of `import()` and `require()`. `null` stands for one that is computed. */
  readonly onDemand?: readonly (number | null)[];
  readonly types?: readonly ScannedType[];
  readonly values?: readonly ScannedValue[];
  readonly functions?: readonly ScannedFunction[];
  readonly blocks?: readonly ScannedBlock[];
  /** Its default export is an `export =`, whose members are the module's other exports. */
  readonly assigned?: true;
  readonly lookups?: readonly (string | NamePath)[];
  /** The top-level names that are passed around as values. */
  readonly valueUses?: readonly NamePath[];
  readonly keyUses?: readonly ScannedKeyUse[];
  /** The strings in lists such as `types: ['Clock']`. */
  readonly declaredKeys?: readonly string[];
  /** The variables, parameters and fields that hold a container, a `BeanManager` or an `Instance`. */
  readonly containers?: readonly string[];
  /** The callees that may be `createContainer`. */
  readonly bootCalls?: readonly NamePath[];
  readonly topLevelAwait?: true;
  /** The digest in a module that `sinter generate` wrote. */
  readonly wiring?: string;
  /** Why the file could not be scanned. It has no `file`. */
  readonly failure?: Problem;
}

/** For keys that are left out when they would be false. */
export function flag(condition: boolean | undefined): true | undefined {
  return condition ? true : undefined;
}

/** For keys that are left out when they would be empty. */
export function nonEmpty<Item>(items: readonly Item[] | undefined): readonly Item[] | undefined {
  return items?.length ? items : undefined;
}
